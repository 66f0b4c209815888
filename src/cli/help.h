// --help and --version.
#pragma once

#include "cli/command.h"

void help_print_overview(const Command *const *commands, size_t count);
void help_print_command(const Command *command);
void help_print_version(void);
