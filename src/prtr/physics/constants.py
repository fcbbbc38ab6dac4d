"""Exact values of the SI (BIPM, The International System of Units, 9th edition) unless a line says otherwise."""

GAS_CONSTANT = 8.314462618  # J/(mol K)
ATMOSPHERE_PA = 101_325.0
ZERO_CELSIUS_K = 273.15
AIR_O2_FRACTION = 0.209  # dry air, as US EPA Method 19 takes it
WATER_DENSITY_KG_M3 = 1000.0  # the convention that makes 1 ppm in water 1 mg/L
