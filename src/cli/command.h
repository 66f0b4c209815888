// What a command is, and the reading of its command line.
#pragma once

#include "cli/options.h"

typedef enum { STATUS_DONE, STATUS_FAILED, STATUS_USAGE, STATUS_FAULT_FOUND } ExitStatus;

typedef struct {
    const char *name;
    const char *synopsis; // what follows the name: "FILE -o DIR"
    const char *summary;  // one line, for the list of commands
    const char *details;  // a paragraph for --help, or NULL; newlines are kept
    const char *example;  // whole command lines
    size_t least_operands, most_operands;
    const OptionGroup *groups;
    ExitStatus (*run)(int argc, char **argv); // argv[0] is the command's name
} Command;

typedef struct {
    char **items;
    size_t count;
} Operands;

// Fills in `arguments`, which hold their defaults. Answers --help and --version itself, and exits.
// It moves the operands to the end of argv, and may be called again on the same argv.
bool command_parse(const Command *command, int argc, char **argv, void *arguments,
                   Operands *operands, Error *error);

extern const Command RUN_COMMAND, ANALYZE_COMMAND, DEMOD_COMMAND, PLOT_COMMAND, REPORT_COMMAND,
    CHECK_COMMAND, CALIBRATE_COMMAND, TONE_COMMAND, SIMULATE_COMMAND, INFO_COMMAND, DEVICES_COMMAND;
