// The part of VITALS_OPTIONS that calibrate shares.
#pragma once

#include "cli/options.h"

extern const Option RATIO_OPTIONS[]; // into VitalsOptions: those that bear on R
