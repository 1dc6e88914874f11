"""Rain to river flow, by the kinematic wave on hillslope planes and channels.

Start at `floods.py`. It makes a result from design storms, from a simulation that `continuous.py`
has routed, or from a record that `record.py` has routed. The numerical solver is in `wave.py`.
"""
