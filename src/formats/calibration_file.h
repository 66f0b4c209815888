// The calibration file: a fitted curve, and what it was fitted to, as INI text.
#pragma once

#include "vitals/oxygen/curve.h"

#include <stdio.h>

// `name` is for messages. After a failure the curve is unchanged.
bool curve_file_read(FILE *stream, const char *name, Curve *curve, Error *error);

bool curve_file_load(const char *path, Curve *curve, Error *error);

// Replaces the file whole; "-" is standard output.
bool curve_file_save(const char *path, const Curve *curve, Error *error);
