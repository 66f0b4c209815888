#include "cli/terminal.h"

static const OptionGroup GROUPS[] = {{0}};

static ExitStatus run(int argc, char **argv) {
    (void)argc;
    terminal_note("%s is not built yet", argv[0]);
    return STATUS_FAILED;
}

const Command CALIBRATE_COMMAND = {
    .name = "calibrate",
    .synopsis = "",
    .summary = "Fit SpO2 to the readings of a reference oximeter",
    .example = "pulselock calibrate",
    .groups = GROUPS,
    .run = run,
};
