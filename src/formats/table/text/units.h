// Reads units such as "mV", and column titles such as "Time (ms)".
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *base; // "V", "s", "Hz" and so on; NULL for no known unit
    double scale;     // a value times this is in the base unit
} Unit;

// The unit that these bytes spell, whole.
Unit unit_find(const char *text, size_t length);

// Reads the unit that starts here, after any spaces, and returns where it ends; `text` if none.
const char *unit_take(const char *text, Unit *unit);

bool unit_is(Unit unit, const char *base);

typedef struct {
    char name[64];
    char unit[16]; // the base unit, or an unknown one as written
    double scale;  // 0 while there is no unit
} Title;

// Takes apart "Voltage (mV)", "time_ms", "U / V", "Time in s" or "CH1V".
Title title_parse(const char *text, size_t length);

// Sets the unit from a cell that holds only that, in brackets or not.
void title_set_unit(Title *title, const char *text, size_t length);

// Whether a word of the name is among the words of the list, which spaces divide. Words end at
// signs, digits and a capital after a small letter; letter case does not matter.
bool name_has_word(const char *name, const char *words);

// Whether this title means time, in one of the languages that lab software speaks.
bool name_is_time(const char *name);

// Any byte beyond ASCII counts as one.
bool is_letter(char character);

// Whether these bytes are like "(mV)" or "[s]".
bool is_bracketed(const char *text, size_t length);
