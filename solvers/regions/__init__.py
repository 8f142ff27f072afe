"""Feasible regions: the on/off patterns whose least powers break no constraint."""
