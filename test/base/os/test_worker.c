#include "support/unit.h"

#include "base/os/worker.h"
#include "base/watchdog.h"

#include <semaphore.h>

static sem_t released, discarded;

static void hang(void *context) {
    sem_wait(&released);
    *(int *)context = 1;
}

static void discard(void *context) {
    *(int *)context *= 2;
    sem_post(&discarded);
}

TEST(work_that_ends_keeps_its_context) {
    int steps = 0;
    sem_post(&released);
    assert_true(worker_finish(worker_start(hang, &steps), 600, 600, discard));
    assert_int_equal(steps, 1);
}

TEST(work_that_hangs_is_given_up_and_tidies_up_if_it_ever_ends) {
    static const double LIMITS_S[][2] = {{0.02, INFINITY}, {INFINITY, 0.02}};
    for (size_t i = 0; i < 2; i++) {
        int steps = 0;
        assert_false(
            worker_finish(worker_start(hang, &steps), LIMITS_S[i][0], LIMITS_S[i][1], discard));
        sem_post(&released);
        sem_wait(&discarded);
        assert_int_equal(steps, 2);
    }
}

TEST(the_watchdog_times_a_still_count_but_not_a_stopped_process) {
    Watchdog watchdog = {0};
    assert_near(watchdog_still_s(&watchdog, 0, 100), 0, 0);
    assert_near(watchdog_still_s(&watchdog, 0, 100.25), 0.25, 0);
    assert_near(watchdog_still_s(&watchdog, 0, 160), 0.75, 0);
    assert_near(watchdog_still_s(&watchdog, 1, 160.25), 0, 0);
}

int main(void) {
    sem_init(&released, 0, 0);
    sem_init(&discarded, 0, 0);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(work_that_ends_keeps_its_context),
        cmocka_unit_test(work_that_hangs_is_given_up_and_tidies_up_if_it_ever_ends),
        cmocka_unit_test(the_watchdog_times_a_still_count_but_not_a_stopped_process),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
