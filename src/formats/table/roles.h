// Decides which column is the time, in what unit, and which columns are channels.
#pragma once

#include "formats/table/layout.h"

// From the columns' titles and values. Sets each role, and the layout's timing.
void roles_assign(Layout *layout, const FileOptions *options);
