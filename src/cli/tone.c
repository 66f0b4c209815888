#include "cli/terminal.h"

static const OptionGroup GROUPS[] = {{0}};

static ExitStatus run(int argc, char **argv) {
    (void)argc;
    terminal_note("%s is not built yet", argv[0]);
    return STATUS_FAILED;
}

const Command TONE_COMMAND = {
    .name = "tone",
    .synopsis = "",
    .summary = "Play the LED drive, or write it to a WAV file",
    .example = "pulselock tone",
    .groups = GROUPS,
    .run = run,
};
