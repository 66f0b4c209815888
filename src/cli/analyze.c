#include "cli/terminal.h"

static const OptionGroup GROUPS[] = {{0}};

static ExitStatus run(int argc, char **argv) {
    (void)argc;
    terminal_note("%s is not built yet", argv[0]);
    return STATUS_FAILED;
}

const Command ANALYZE_COMMAND = {
    .name = "analyze",
    .synopsis = "",
    .summary = "Heart rate, variability, breathing and oxygenation from captures",
    .example = "pulselock analyze",
    .groups = GROUPS,
    .run = run,
};
