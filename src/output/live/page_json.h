// The panel as the JSON that the live page draws. Only that page reads it, so it may change.
#pragma once

#include "output/json.h"
#include "output/live/panel.h"

// Without `has_all_views` it holds the panes of the pulse view alone. NULL without memory.
json_t *page_json(const Panel *panel, const MarkerList *markers, bool has_all_views);
