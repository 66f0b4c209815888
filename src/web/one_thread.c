// Stands in for the files of base/os that start threads or load a library.
#include "base/os/jobs.h"
#include "base/os/svg_converter.h"
#include "base/os/worker.h"
#include "web/host.h"

struct Worker {
    char unused;
};

void jobs_run(const Jobs *jobs) {
    for (size_t i = 0; i < jobs->count; i++) {
        jobs->work(jobs->context, i);
        jobs->deliver(jobs->context, i);
    }
}

// The page gives up on the whole program if the work hangs.
Worker *worker_start(void (*work)(void *context), void *context) {
    static Worker finished;
    host_watch(true);
    work(context);
    host_watch(false);
    return &finished;
}

bool worker_finish(Worker *worker, double limit_s, double idle_limit_s,
                   void (*discard)(void *context)) {
    (void)worker, (void)limit_s, (void)idle_limit_s, (void)discard;
    return true;
}

void signals_hold(void) {
}

void signals_release(void) {
}

// The browser itself makes a PNG of a figure.
bool svg_converter_load(Error *error) {
    return fail(error, "the web page has no librsvg");
}

bool svg_to_png(FileContent svg, int width_px, int height_px, double pixels_per_inch,
                FileContent *png, Error *error) {
    (void)svg, (void)width_px, (void)height_px, (void)pixels_per_inch;
    *png = (FileContent){0};
    return svg_converter_load(error);
}

bool svg_to_pdf(FileContent svg, double width_pt, double height_pt, FileContent *pdf,
                Error *error) {
    (void)svg, (void)width_pt, (void)height_pt;
    *pdf = (FileContent){0};
    return svg_converter_load(error);
}
