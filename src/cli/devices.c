// The command `devices`: lists sound cards, comedi boards and serial ports.
#include "base/text.h"
#include "cli/terminal.h"
#include "devices/daq/daq.h"
#include "devices/serial/serial.h"
#include "devices/sound/sound_card.h"
#include "output/json.h"

#include <string.h>

typedef struct {
    bool json;
} Arguments;

static const Option OPTIONS[] = {
    {"json", NULL, "print one JSON object", option_flag, .offset = offsetof(Arguments, json)},
    {0},
};

static const OptionGroup GROUPS[] = {{"Output", OPTIONS, 0}, {0}};

// One kind of device: gathered for JSON, or else printed as it comes.
typedef struct {
    json_t *entries;
    size_t count;
} Section;

static void show_card(void *context, const SoundCard *card) {
    Section *section = context;
    section->count++;
    if (section->entries != NULL) {
        json_array_append_new(section->entries,
                              json_pack("{ss ss sI sI so sb sb}", "name", card->name, "system",
                                        card->system, "inputs", (json_int_t)card->input_count,
                                        "outputs", (json_int_t)card->output_count, "rate_hz",
                                        json_fixed(card->rate_hz, 3), "default_input",
                                        card->is_default_input, "default_output",
                                        card->is_default_output));
        return;
    }
    printf("  %-40s %3zu in %3zu out %6g Hz  %s%s%s\n", card->name, card->input_count,
           card->output_count, card->rate_hz, card->system,
           card->is_default_input ? ", default input" : "",
           card->is_default_output ? ", default output" : "");
}

static void show_board(void *context, const DaqBoard *board) {
    Section *section = context;
    section->count++;
    if (section->entries != NULL) {
        json_array_append_new(section->entries,
                              json_pack("{ss ss ss sI sb ss ss? ss?}", "path", board->path, "name",
                                        board->name, "driver", board->driver, "inputs",
                                        (json_int_t)board->input_count, "differential",
                                        board->has_differential, "ranges", board->ranges, "problem",
                                        board->problem[0] != '\0' ? board->problem : NULL, "advice",
                                        board->advice[0] != '\0' ? board->advice : NULL));
        return;
    }
    printf("  %s", board->path);
    if (board->input_count > 0) {
        printf("  %s (driver %s), %zu inputs%s; %s", board->name, board->driver, board->input_count,
               board->has_differential ? " (differential possible)" : "",
               board->ranges[0] != '\0' ? board->ranges : "range unknown");
    }
    const char *note = board->problem[0] != '\0' ? board->problem : board->advice;
    printf(note[0] != '\0' ? "\n    %s\n" : "%s\n", note);
}

static void show_port(void *context, const char *path, const char *description) {
    Section *section = context;
    section->count++;
    if (section->entries != NULL) {
        json_array_append_new(section->entries, json_pack("{so so}", "path", json_text(path),
                                                          "description", json_text(description)));
        return;
    }
    char line[512] = "";
    text_append(line, sizeof line, "  %-14s %s", path, description);
    text_copy_printable(line, sizeof line, line);
    puts(line);
}

static Section begin_section(json_t *listing, const char *key, const char *title) {
    if (listing == NULL) {
        puts(title);
        return (Section){0};
    }
    json_object_set_new(listing, key, json_array());
    return (Section){.entries = json_object_get(listing, key)};
}

// A kind of device that cannot be listed is reported in its place, and the command goes on.
static void end_section(json_t *listing, const Section *section, const Error *problem) {
    if (listing != NULL && problem != NULL) {
        json_array_append_new(json_object_get(listing, "problems"), json_text(problem->message));
    } else if (listing == NULL && (problem != NULL || section->count == 0)) {
        printf("  %s\n", problem != NULL ? problem->message : "none");
    }
}

static ExitStatus run(int argc, char **argv) {
    Arguments arguments = {0};
    Operands operands;
    Error error;
    if (!command_parse(&DEVICES_COMMAND, argc, argv, &arguments, &operands, &error)) {
        return terminal_fail(&error);
    }
    json_t *listing = arguments.json ? json_pack("{s[]}", "problems") : NULL;
    Section cards = begin_section(listing, "sound_cards",
                                  "Sound cards (--drive-device NAME, --input audio:NAME)");
    end_section(listing, &cards, sound_card_list(show_card, &cards, &error) ? NULL : &error);
    Section boards =
        begin_section(listing, "comedi_boards", "\nComedi boards (--input comedi:DEVICE)");
    end_section(listing, &boards, daq_list(show_board, &boards, &error) ? NULL : &error);
    Section ports = begin_section(listing, "serial_ports", "\nSerial ports (--input serial:PORT)");
    serial_list(show_port, &ports);
    end_section(listing, &ports, NULL);
    return !arguments.json || json_write_line(stdout, listing, &error) ? STATUS_DONE
                                                                       : terminal_fail(&error);
}

const Command DEVICES_COMMAND = {
    .name = "devices",
    .synopsis = "",
    .summary = "List sound cards, comedi boards and serial ports",
    .details = "Any part of a sound card's name chooses it. A card that another program keeps busy "
               "is not listed.",
    .example = "pulselock devices",
    .groups = GROUPS,
    .run = run,
};
