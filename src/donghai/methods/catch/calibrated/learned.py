"""Written by scripts/calibrate; do not edit.

Learned from 202 stocks of 93 species in the RAM Legacy Stock Assessment Database (Ricard et al. 2012,
Fish and Fisheries 13), with resilience from FishBase and SeaLifeBase.
"""

from donghai.methods.catch.calibrated.ridge import Calibration, Term

CALIBRATION = Calibration(
    terms={
        "last_level": Term(0.1356, -0.8749, -3.88, 0.02),
        "level_of_last_decade": Term(0.0616, -0.7948, -3.84, 0.01),
        "trend_of_last_five_years": Term(0.2291, -0.0995, -2.94, 3.42),
        "mean_level": Term(-0.1153, -0.9891, -2.91, -0.06),
        "first_level": Term(-0.0382, -1.6681, -3.92, 0.02),
        "lowest_level_since_peak": Term(-0.0058, -1.1039, -3.88, 0.02),
        "years_since_peak": Term(-0.0078, 2.4750, 0.0, 4.47),
        "years": Term(0.0502, 3.6697, 2.7, 4.85),
        "roughness": Term(0.7281, 0.2665, 0.06, 1.51),
        "resilience": Term(0.0875, 1.3451, 0.0, 3.0),
    },
    levels=(0.1268, -1.9269, 1.2251),
)
