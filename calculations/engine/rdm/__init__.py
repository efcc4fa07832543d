"""The Revenue Decoupling Mechanism. Start at `reconcile`. Clauses are those of PSC 19, Leaf 81.1."""
