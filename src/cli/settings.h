// A bench's settings file: options of `run`, one to a line, that `tone` and `check` honour too.
#pragma once

#include "base/ini_file.h"
#include "cli/command.h"

#include <limits.h>

// Part of a command's arguments, which may point into it. All zeros is the default.
typedef struct {
    const char *config;
    bool no_config;
    char path[PATH_MAX]; // of the file that was read, or empty
    IniFile file;
} Settings;

extern const Option SETTINGS_OPTIONS[]; // into Settings

// As command_parse, with the settings file underneath the options. The command lists
// SETTINGS_OPTIONS for `settings`. Keys that it does not have are left to the other commands, and
// with an operand, which is a saved capture, no file is read.
bool settings_parse(const Command *command, int argc, char **argv, void *arguments,
                    Settings *settings, Operands *operands, Error *error);

// The step that reads and applies the file. `input` is the command line's --input, or NULL.
bool settings_apply(const Command *command, FILE *stream, const char *input, void *arguments,
                    Settings *settings, Error *error);
