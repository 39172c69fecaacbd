"""One disc among its neighbours, measured from scratch with no triangulation."""
