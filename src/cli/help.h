// --help and --version.
#pragma once

#include "cli/command.h"

void help_print_overview(const Command *const *commands, size_t count);
void help_print_command(const Command *command);
// Says that there is no such command, and which one may have been meant.
void help_refuse_command(const char *name, const Command *const *commands, size_t count);

void help_print_version(void);
