#include "cli/shared_options.h"

static const char *const POLARITIES[] = {"auto", "up", "down", NULL};

const Option VITALS_OPTIONS[] = {
    {"polarity", "WAY", "which way a beat goes: auto, up or down (default: auto)", option_choice,
     offsetof(VitalsOptions, polarity), .choices = POLARITIES},
    {0},
};
