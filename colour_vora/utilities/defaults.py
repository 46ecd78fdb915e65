"""
The defaults that a function's signature, its flag and the advice share.

The commands' help shows them, so this module imports neither colour nor NumPy.
"""

# The observer, and the grid's start, end and interval in nm.
OBSERVER = "CIE 1931 2 Degree Standard Observer"
GRID = (400, 700, 10)

# The conditions of a ΔE: its light, its formula, and the samples to fit and judge on.
ILLUMINANT = "D65"
DELTA_E = "CIE 2000"
TRAINING = "rawtoaces"
REFLECTANCES = "CIE 2017"
# In electrons. The exposure is that of the advice, and of designs of shots and lamps.
EXPOSURE = 1e6
READ_NOISE = 3

# A designed curve.
SOLVER = "Newton"
OBJECTIVE = "Vora"
BASIS = 8
BOUNDS = (0.2, 1)
BLOCKING = 0.001
ALPHA = 0
PROOF_TOLERANCE = 1e-5
PROOF_SECONDS = 60
# One curve that is designed for ΔE has its own lights and formula.
OBJECTIVE_ILLUMINANTS = ("D65", "A", "LED-B3")
OBJECTIVE_DELTA_E = "CIE 1976"

# Stacks of stock filters.
STACK = 2
STACK_TRANSMITTANCE = 0.3
STACKS_LISTED = 10

# Searches for shots and lamps.
SHOTS = 2
LAMP_STARTS = 16
SEED = 0

# Coatings. Thicknesses are in nm, and angles in degrees.
LAYERS = 12
MATERIALS = (2.35, 1.46)
SUBSTRATE = 1.52
THICKNESS_BOUNDS = (10, 300)
ANGLES = (0,)
COATING_STARTS = 60

# Errors of manufacture: the shift in nm, the tilt in degrees, and the others relative.
WAVELENGTH_SHIFT = 2
TRANSMITTANCE_ERROR = 0.01
THICKNESS_ERROR = 0.02
TILT = 5
DRAWS = 1000

# A matrix, from curves or from a chart.
COLOURSPACE = "sRGB"
CURVES_ADAPTATION = "CAT02"
CHART_ADAPTATION = "Bradford"
CHART = "ColorChecker Classic"
CHART_ILLUMINANT = "D50"
CHART_CORRECTION = "Perceptual"

# A corrected picture: the black level to take off, in counts, and the stops to add.
BLACK = 0
STOPS = 0
