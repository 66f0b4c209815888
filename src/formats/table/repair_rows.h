// Finds rows that lost bytes on the way and still parse, and bridges short runs of lost rows.
#pragma once

#include "formats/table/rows.h"

enum { REPAIR_ROWS_BEHIND = 32 }; // of the settled rows, so many are to be kept for context

typedef struct {
    bool finds_spikes; // the rows are text from a board
    bool starts_cut;   // the first line may lack its beginning
    bool ends_cut;     // the last line may lack its end
    size_t checked;    // rows before this one have been looked at
    size_t settled;    // rows before this one will not change again
    size_t lost_count; // among the settled
} Repair;

// Moves `settled` on as far as it can. A lost row keeps its length of 0 even when it is bridged.
// False when memory runs out.
bool repair_rows(Repair *repair, Rows *rows, bool is_at_end);

// Removes the settled rows that are no longer needed.
void repair_forget(Repair *repair, Rows *rows);
