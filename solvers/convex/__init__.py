"""The convex problem inside one region: its data, a fast solver and its cvxpy statement."""
