// What a run sends down the server's streams.
#pragma once

#include "instrument/monitor.h"
#include "output/live/server.h"

// Call once, before anything else.
void broadcast_begin(Server *server);

void broadcast_light(Server *server, const FrontEnd *front, const LightBlock *block);

void broadcast_second(Server *server, const LiveReading *reading, bool is_simulated);

// The wave and the number of the sample after it, as monitor_wave gives them.
void broadcast_wave(Server *server, const float wave[SLIDING_WAVE_LENGTH], size_t end);
