#include "formats/table/text/timestamp.h"

#include "base/number.h"
#include "base/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MINUTE_S = 60, HOUR_S = 3600, DAY_S = 86400 };

// A clock that runs over lands within this share of a turn from where it was.
static const double TURN_SLACK = 0.25;

static const char MONTHS[] = "janfebmaraprmayjunjulaugsepoctnovdec";

// Reads from `least` to `most` digits that no further digit follows.
static const char *take_whole(const char *text, int least, int most, int *value) {
    int count = 0;
    for (*value = 0; count < most && is_digit(text[count]); count++) {
        *value = 10 * *value + (text[count] - '0');
    }
    return count >= least && !is_digit(text[count]) ? text + count : NULL;
}

// Reads a word that starts with one of the three-letter names; *number counts them from 1.
static const char *take_name(const char *text, const char *names, int *number) {
    for (size_t i = 0; isalpha((unsigned char)*text) && names[3 * i] != '\0'; i++) {
        if ((*text | ' ') == names[3 * i] && text_agrees_ignoring_case(text, names + 3 * i, 3)) {
            *number = (int)i + 1;
            while (isalpha((unsigned char)*text)) {
                text++;
            }
            return text;
        }
    }
    return NULL;
}

// Days since a fixed day long ago. Years start in March here, so that the leap day comes last.
static int day_number(int year, int month, int day) {
    year += 400 - (month <= 2);
    month = (month + 9) % 12;
    return 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day;
}

static const char *take_date(const char *text, Stamp *stamp) {
    int parts[3] = {0};
    int named = -1;
    char joint = '\0';
    for (int i = 0; i < 3; i++) {
        const char *end = take_whole(text, 1, i == 1 ? 2 : 4, &parts[i]);
        if (end == NULL) {
            end = take_name(text, MONTHS, &parts[i]);
            named = i;
        }
        if (end == NULL) {
            return NULL;
        }
        text = end;
        if (i < 2) {
            bool is_joint = *text != '\0' && strchr("-/. ,", *text) != NULL;
            if (!is_joint || (named < 0 && i == 1 && (*text != joint || strchr(" ,", joint)))) {
                return NULL;
            }
            joint = *text;
            text += 1 + (joint == ',' && text[1] == ' ');
        }
    }
    bool is_year_first = parts[0] > 31;
    int year = parts[is_year_first ? 0 : 2];
    int first = parts[is_year_first ? 2 : 0];
    if (first < 1 || first > 31 || parts[1] < 1 || parts[1] > 31 || (first > 12 && parts[1] > 12)) {
        return NULL;
    }
    stamp->has_date = true;
    stamp->days[0] = day_number(year, parts[1], first);
    stamp->days[1] = is_year_first ? stamp->days[0] : day_number(year, first, parts[1]);
    return text;
}

static const char *take_fraction(const char *text, char mark, double *seconds) {
    size_t digits = *text != '\0' ? strspn(text + 1, "0123456789") : 0;
    // Python's logging writes 12:00:00,123 before a space, whatever the decimal mark.
    bool is_logged = *text == ',' && digits == 3 && (text[4] == ' ' || text[4] == ']');
    if (digits == 0 ||
        !(*text == '.' || *text == mark || is_logged || (*text == ':' && digits == 3))) {
        return text;
    }
    double weight = 1;
    do { // the digits may come in threes, as in .123.456 or [00:00:01.123,456]
        for (text++; is_digit(*text); text++) {
            weight /= 10;
            *seconds += weight * (*text - '0');
        }
    } while (digits == 3 && (*text == '.' || *text == ',') && strspn(text + 1, "0123456789") == 3 &&
             (*text == '.' || text[4] == ']'));
    return text;
}

// AM or PM, or a time zone.
static const char *take_suffix(const char *text, int hours, Stamp *stamp) {
    const char *word = text + (*text == ' ');
    bool is_afternoon = text_starts_ignoring_case(word, "pm");
    if ((is_afternoon || text_starts_ignoring_case(word, "am")) &&
        !isalnum((unsigned char)word[2])) {
        stamp->seconds += 12.0 * HOUR_S * (is_afternoon - (hours == 12));
        return word + 2;
    }
    if (!stamp->has_date) {
        return text;
    }
    if (*text == 'Z' || strncmp(text, " UTC", 4) == 0) {
        return text + (*text == 'Z' ? 1 : 4);
    }
    int zone = 0;
    int minutes = 0;
    // After a space, a minus sign is more likely a sample's.
    const char *sign = *word == '+' ? word : text;
    const char *end = *sign == '+' || *sign == '-' ? take_whole(sign + 1, 2, 4, &zone) : NULL;
    if (end == sign + 5) {
        minutes = zone % 100;
        zone /= 100;
    } else if (end != NULL && *end == ':') {
        end = take_whole(end + 1, 2, 2, &minutes);
    }
    if (end == NULL || (sign > text && (end < sign + 5 || minutes % 15 != 0 || *end == '.'))) {
        return text;
    }
    stamp->seconds -= (*text == '-' ? -1.0 : 1.0) * (zone * HOUR_S + minutes * MINUTE_S);
    return end;
}

static const char *take_time(const char *text, char mark, Stamp *stamp) {
    int parts[3] = {0};
    text = take_whole(text, 1, 3, &parts[0]);
    char joint = (char)(text != NULL ? *text : '\0');
    bool is_joint = joint == ':' || joint == '.' || joint == '-';
    text = is_joint ? take_whole(text + 1, joint == ':' ? 1 : 2, 2, &parts[1]) : NULL;
    if (text == NULL) {
        return NULL;
    }
    const char *third = *text == joint ? take_whole(text + 1, 1, 2, &parts[2]) : NULL;
    // 13.59.50 is a time only after a date, or with a fraction.
    bool has_fraction = third != NULL && *third == '.' && strspn(third + 1, "0123456789") >= 3;
    if (joint != ':' && (third == NULL || !(stamp->has_date || has_fraction))) {
        return NULL;
    }
    if (parts[1] > 60 || parts[2] > 60 || (third == NULL && !is_digit(text[-2]))) {
        return NULL;
    }
    stamp->has_time = true;
    stamp->has_hours = third != NULL || stamp->has_date;
    stamp->seconds = stamp->has_hours ? parts[0] * HOUR_S + parts[1] * MINUTE_S + parts[2]
                                      : parts[0] * MINUTE_S + parts[1];
    text = take_fraction(third != NULL ? third : text, mark, &stamp->seconds);
    return stamp->has_hours ? take_suffix(text, parts[0], stamp) : text;
}

// "Mar  5 13:59:50 2024", where the year may be left out. Only the time is kept.
static const char *take_system_time(const char *text, char mark, Stamp *stamp) {
    int number = 0;
    text = take_name(text, MONTHS, &number);
    text = text != NULL ? take_whole(text + strspn(text, " "), 1, 2, &number) : NULL;
    text = text != NULL && *text == ' ' ? take_time(text + 1, mark, stamp) : NULL;
    const char *end = text != NULL && *text == ' ' ? take_whole(text + 1, 4, 4, &number) : NULL;
    return end != NULL && *end == ']' ? end : text;
}

// "0 days 00:00:01.5", as pandas writes a duration.
static const char *take_duration(const char *text, char mark, Stamp *stamp) {
    int days = 0;
    text = take_whole(text, 1, 3, &days);
    text =
        text != NULL && strncmp(text, " days ", 6) == 0 ? take_time(text + 6, mark, stamp) : NULL;
    stamp->seconds += text != NULL ? (double)DAY_S * days : 0;
    return text;
}

const char *stamp_parse(const char *text, char mark, Stamp *stamp) {
    *stamp = (Stamp){0};
    int weekday = 0;
    const char *start = take_name(text, "montuewedthufrisatsun", &weekday);
    start = start != NULL ? start + strspn(start, ", ") : text;
    const char *end =
        is_digit(*start) ? take_duration(start, mark, stamp) : take_system_time(start, mark, stamp);
    if (end != NULL) {
        return end;
    }
    end = take_time(text, mark, stamp);
    if (end != NULL) {
        const char *after = *end == ' ' ? take_date(end + 1, stamp) : NULL;
        return after != NULL ? after : end;
    }
    end = take_date(start, stamp);
    if (end == NULL) {
        return NULL;
    }
    size_t joint = *end == 'T' || *end == '_' ? 1 : strspn(end, " ");
    const char *after = take_time(end + joint, mark, stamp);
    return after != NULL ? after : end;
}

const char *stamp_parse_elapsed(const char *text, char mark, double *seconds) {
    Stamp stamp = {0};
    const char *end = number_parse(text, mark, seconds);
    if (end != NULL && *end == ':') {
        end = take_time(text, mark, &stamp);
        *seconds = stamp.seconds;
    }
    return end;
}

double stamp_clock_advance(StampClock *clock, const Stamp *stamp) {
    if (!clock->has_started) {
        clock->has_started = true;
        clock->first = *stamp;
        clock->offset_s = -stamp->seconds;
    } else if (stamp->has_date && clock->last.has_date) {
        // Whether the day or the month comes first shows when the date changes, by the least step.
        int days[] = {stamp->days[0] - clock->last.days[0], stamp->days[1] - clock->last.days[1]};
        clock->offset_s += (double)DAY_S * days[abs(days[0]) > abs(days[1])];
    } else {
        // Midnight, one o'clock on a 12-hour clock, or the full hour where only minutes show.
        double back_s = clock->last.seconds - stamp->seconds;
        double turn_s = !stamp->has_hours ? HOUR_S : back_s > 0.75 * DAY_S ? DAY_S : DAY_S / 2.0;
        if (back_s <= turn_s && back_s > (1 - TURN_SLACK) * turn_s) {
            clock->offset_s += turn_s;
        }
    }
    clock->last = *stamp;
    return stamp->seconds + clock->offset_s;
}
