// Finds breaks in the carriers. A finger changes their size and never their phase, so a jump in
// phase is the bench's, and so is a fall of all of them into the noise.
#pragma once

#include "dsp/breaks/trace.h"

// In blocks: how far the finder looks back from the block in question, and on from its start.
enum { FINDER_HISTORY = 9, FINDER_LOOKAHEAD = 12 };

// What the carriers were like just before a block.
typedef struct {
    bool is_lit[LED_COUNT]; // steady enough for a break to show
    double level[LED_COUNT];
    double turn_rad[LED_COUNT], leeway_rad[LED_COUNT]; // from one block to the next
} Habit;

// Whether the block at `clean.end` departs from the clean stretch before it. If so, fills the
// habit.
bool break_is_suspected(const Traces *traces, Stretch clean, Habit *habit);

typedef enum {
    BREAK_NONE,
    BREAK_SPLICE,  // samples are missing
    BREAK_STALL,   // the tones were silent and have come back
    BREAK_SILENCE, // they are still silent; the spoilt stretch ends where the finder stopped
                   // looking
} BreakKind;

typedef struct {
    BreakKind kind;
    Stretch spoilt;
    size_t clean_end;   // of the stretch after that
    size_t lost_frames; // of a splice; 0 where the carriers do not tell
    double jump_rad[LED_COUNT], drift_rad[LED_COUNT]; // as in a PhaseJump
} Break;

// Looks at a suspected block, and at what follows up to `end`. The spoilt stretch starts no earlier
// than the block before.
Break break_examine(const Traces *traces, Stretch clean, size_t end, const Habit *habit);

// Whether most of these blocks are like the one before, as those of noise are not.
bool carrier_is_steady(const Traces *traces, Led led, size_t first, size_t blocks);

// The RMS of the means of some blocks.
double carrier_level(const Traces *traces, Led led, size_t first, size_t blocks);
