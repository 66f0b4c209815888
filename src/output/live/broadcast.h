// What a run sends down the server's streams.
#pragma once

#include "output/live/panel.h"
#include "output/live/server.h"

// Call once, before anything else.
void broadcast_begin(Server *server);

void broadcast_light(Server *server, const FrontEnd *front, const LightBlock *block);

void broadcast_second(Server *server, View view, const LiveReading *reading);

// Whether any page is open, so that there is a point in bringing the panel up to date.
bool broadcast_has_pages(const Server *server);

void broadcast_panel(Server *server, const Panel *panel, const MarkerList *markers);
