"""The recommended method: a GEV fitted to annual maxima and large storms, with a prior on shape.

The method is this project's own. At each duration of a fixed grid, the mean, L-scale and shape of
the annual maximum are estimated twice: from the maxima, and from the 12 largest storms a year. The
two estimates are averaged. The shape is then smoothed over durations and shrunk towards a prior,
which is the worldwide value unless the user states the region's. A positive shape is a heavy tail.
docs/methods.md gives the reason for each constant.
"""
