"""Reconciliations of cost against recovery: annual gas cost, the MFC and the POR charge."""
