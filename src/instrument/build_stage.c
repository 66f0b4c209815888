#include "instrument/build_stage.h"

#include <stddef.h>

const char *const BUILD_STAGE_NAMES[] = {"drive", "amplifier", "led", "detector", "finger", NULL};
