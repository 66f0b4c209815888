// Waits for tones that are silent to come.
#pragma once

#include "dsp/breaks/trace.h"

// The blocks that each function reads from `first` on.
enum { SILENCE_BLOCKS = 3, OPENING_BLOCKS = 5 };

typedef struct {
    double floor[LED_COUNT];    // what is left without the tones: noise, or a lamp's line
    bool is_awaited[LED_COUNT]; // only noise
} Silence;

Silence silence_measure(const Traces *traces, size_t first, size_t blocks);

// Whether any carrier stands clear of its floor.
bool silence_has_ended(const Silence *silence, const Traces *traces, size_t first);

typedef enum { OPENING_UNDECIDED, OPENING_SILENT, OPENING_LIT } Opening;

// A capture that opens with noise was silent if all its carriers then come at once. One that rises
// slowly, or alone, was only dim. Reads the blocks up to `end`.
Opening silence_judge_opening(const Silence *silence, const Traces *traces, size_t end);
