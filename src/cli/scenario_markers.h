// The marker file of a simulated capture, which must not take the place of anyone's own markers.
#pragma once

#include "simulator/simulator.h"

// Call it before the capture is written. Sets whether its marker file is then to be written or
// removed, and fails if that would lose markers that no simulation of this name wrote.
bool scenario_markers_check(const char *capture, const SubjectOptions *subject, bool *sets_markers,
                            Error *error);

// A scenario with no events removes the file.
bool scenario_markers_save(const char *capture, const SubjectOptions *subject, Error *error);
