"""The recommended method: a GEV that is steadied by the lesser storms and by a prior on its tail.

At each duration of a fixed ladder, the mean, L-scale and shape of the annual maximum are estimated
from the maxima and from the dozen largest storms a year, and the two are averaged. The shape is
smoothed over durations and drawn towards a worldwide value. A positive shape is a heavy tail.
"""
