"""Physical constants that several rules share."""

GRAVITY_MS2 = 9.81
SEA_WATER_KG_M3 = 1025.0
AIR_KG_M3 = 1.225
STOPPED_MS = 0.01  # a lower speed through the water is taken as this, so that a ratio to it is huge but finite
