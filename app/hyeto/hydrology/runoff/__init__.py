"""Rain to river flow, by the kinematic wave on hillslope planes and channels."""
