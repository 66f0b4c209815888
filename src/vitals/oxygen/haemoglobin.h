// How strongly haemoglobin absorbs light of each wavelength.
#pragma once

enum { HAEMOGLOBIN_SHORTEST_NM = 600, HAEMOGLOBIN_LONGEST_NM = 980 };

// Molar extinction coefficients, in 1/(cm mol/L).
typedef struct {
    double oxygenated, reduced;
} Extinction;

// Interpolated in the table. A wavelength beyond it is taken as the table's end.
Extinction haemoglobin_extinction(double wavelength_nm);
