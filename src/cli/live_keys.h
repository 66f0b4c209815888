// What the keys do during a run.
#pragma once

#include "cli/live.h"

// Gives the drive, or the simulator, the level and the tones that the panel holds.
void live_turn_knobs(Live *live);

// Takes one key, or one byte of a name that is being typed. False if it ends the run.
bool live_take_key(Live *live, char key);
