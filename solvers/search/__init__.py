"""The bounds and the search behind `exact` and CRTP. docs/bound.md derives them.

Arrays here are by band first, powers are shares of the budget, and rates are in `Network.unit`.
"""
