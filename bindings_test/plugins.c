/* One plug-in of each kind, as a user would write them. The C tests link this file, and the Python tests load it. */
#include "plugins.h"

static int squared_error(void *context, const libtree_scored_rows *rows, double *gradients, double *hessians) {
    (void)context;
    if (rows->classes != 0) return UNSUITED;
    for (int64_t row = 0; row < rows->rows; row++) {
        gradients[row] = rows->scores[row] - rows->labels[row];
        hessians[row] = 1;
    }
    return 0;
}

static int worst_error(void *context, const libtree_scored_rows *rows, double *score) {
    (void)context;
    *score = 0;
    for (int64_t row = 0; row < rows->rows; row++) {
        const double error = rows->scores[row] - rows->labels[row], rating = error < 0 ? error : -error;
        if ((rows->weights == NULL || rows->weights[row] > 0) && rating < *score) *score = rating;
    }
    return 0;
}

static double variance(void *context, const double *sums, int64_t count, double weight) {
    (void)context;
    (void)count;
    return -sums[0] * sums[0] / weight;
}

static int stop_at(void *context, const libtree_round *round, int *stop) {
    *stop = round->done == *(int64_t *)context;
    return 0;
}

static int64_t last_round = 3;

const libtree_plugin squares_plugin = {
    .size = sizeof(libtree_plugin), .name = "my_squares", .loss = squared_error, .criterion = variance};
const libtree_plugin worst_plugin = {.size = sizeof(libtree_plugin), .name = "my_worst", .metric = worst_error};
const libtree_plugin stop_plugin = {
    .size = sizeof(libtree_plugin), .name = "my_stop", .context = &last_round, .callback = stop_at};

const libtree_plugin *const *libtree_plugins(void) {
    static const libtree_plugin *const list[] = {&squares_plugin, &worst_plugin, &stop_plugin, NULL};
    return list;
}
