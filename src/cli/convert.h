// Writes a capture's raw samples for MATLAB and Python.
#pragma once

#include "cli/command.h"

extern const Command CONVERT_COMMAND;
