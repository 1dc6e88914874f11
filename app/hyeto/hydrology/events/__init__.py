"""Storm events: how a record is cut into them, and the statistics of the events.

Start at `event_set.extract_events` for one gauge, or at `areal.areal_clusters` for a basin.
"Takashima" is Y. Takashima, "Clustering daily rainfall records produces independent random
variables in stochastic hydrology". Equation, table and figure numbers are that paper's.
"""
