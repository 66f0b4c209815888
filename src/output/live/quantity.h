// Measured values as a meter shows them: 52 µV, never 5.2e-05 V.
#pragma once

typedef struct {
    char text[32];
} Short;

// To three digits, or two under 100 µV, where the third is noise. Volts, amperes, seconds and
// hertz take a prefix; counts keep all of their whole digits. "--" if it is unknown.
Short quantity_text(double value, const char *unit);

// A part of a whole, with the prefix and the decimals that the whole has.
Short quantity_beside(double value, double whole, const char *unit);

// As quantity_text without trailing zeros, for a value that was set and not measured.
Short quantity_setting(double value, const char *unit);

// A tick of an axis, with the decimals of its step and the prefix of its largest value.
Short quantity_tick(double value, double step, double largest, const char *unit);
