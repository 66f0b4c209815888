#include "cli/terminal.h"

static const OptionGroup GROUPS[] = {{0}};

static ExitStatus run(int argc, char **argv) {
    (void)argc;
    terminal_note("%s is not built yet", argv[0]);
    return STATUS_FAILED;
}

const Command DEVICES_COMMAND = {
    .name = "devices",
    .synopsis = "",
    .summary = "List sound cards, comedi boards and serial ports",
    .example = "pulselock devices",
    .groups = GROUPS,
    .run = run,
};
