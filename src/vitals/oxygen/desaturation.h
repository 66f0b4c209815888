// From each second's R and levels to dips, the change of saturation, and whether the LEDs are
// swapped. Offline and live runs share it.
#pragma once

#include "vitals/vitals.h"

// For seconds that have their trend and steady R. Sets their steady SpO2, its error and its
// change from rest, and finds the dips. With swapped LEDs there are none, and no change.
// A swap that has been seen before stays. `volume_ratio` is as for dips_find. False when memory
// runs out.
bool desaturation_find(const VitalsOptions *options, double volume_ratio, Series *series,
                       DipList *dips, Swap *swap);

// False for a calibrated curve under another ratio or other wavelengths than its own.
bool curve_fits_options(const VitalsOptions *options);
