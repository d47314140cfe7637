/* What a C program can do with the native learners beyond a plain fit. Its argument is plugins.c as a shared object. */
#include <errno.h>
#include <math.h>

#include "check.h"
#include "libtree.h"
#include "plugins.h"

enum { ROWS = 600, ROUNDS = 20 };

static const char *shared_object;

/* ---- One small frame. The label follows from a number and a text. ---- */

static float sizes[ROWS];
static int32_t codes[ROWS];
static double labels[ROWS];
static const char *const colours[] = {"red", "green", "blue"};

static const libtree_column size_column = {.size = sizeof size_column, .name = "size", .type = LIBTREE_FLOAT32, .values = sizes};
static const libtree_column colour_column = {sizeof colour_column, "colour", LIBTREE_TEXT_CODES, codes, colours, COUNT(colours)};
static const libtree_column *const columns[] = {&size_column, &colour_column};
static const libtree_frame frame = {sizeof frame, columns, ROWS, COUNT(columns)};
static const libtree_matrix features = {.size = sizeof features, .frame = &frame};
static const libtree_data data = {.size = sizeof data, .features = &features, .labels = labels, .label_count = ROWS};

static const char *const params[] = {"n_estimators=20", "learning_rate=0.25"};
static const libtree_config forest = {.size = sizeof forest, .learner = LIBTREE_RANDOM_FOREST, .params = params, .param_count = 1};
static const libtree_config boosting = {
    .size = sizeof boosting, .learner = LIBTREE_GRADIENT_BOOSTING, .params = params, .param_count = 2};

static void fill_frame(void) {
    for (int row = 0; row < ROWS; row++) {
        sizes[row] = (float)(row % 25);
        codes[row] = row % 4 - 1;
        labels[row] = sqrt(sizes[row]) + 10 * (codes[row] == 1);
    }
}

static libtree_model *train(const libtree_data *rows, libtree_config config) {
    libtree_model *model;
    OK(libtree_train(rows, &config, NULL, &model, &error));
    return model;
}

static libtree_config with_plugin(libtree_config config, const libtree_plugin *plugin) {
    static const libtree_plugin *list[1];
    list[0] = plugin;
    config.plugins = list;
    config.plugin_count = 1;
    return config;
}

static libtree_config with_param(libtree_config config, const char *setting) {
    static const char *list[COUNT(params) + 1];
    memcpy(list, params, sizeof params);
    list[config.param_count++] = setting;
    config.params = list;
    return config;
}

static void predict_and_free(libtree_model *model, double dst[ROWS]) {
    OK(libtree_model_predict(model, &features, LIBTREE_PREDICTIONS, 0, NULL, dst, ROWS, &error));
    OK(libtree_model_free(model, &error));
}

/* The largest difference between the predictions of two fits. */
static double distance(libtree_config one, libtree_config other) {
    static double first[ROWS], second[ROWS];
    double largest = 0;
    predict_and_free(train(&data, one), first);
    predict_and_free(train(&data, other), second);
    for (int row = 0; row < ROWS; row++) largest = fmax(largest, fabs(first[row] - second[row]));
    return largest;
}

static int64_t count_trees(libtree_config config) {
    libtree_model_info info = {.size = sizeof info};
    libtree_model *model = train(&data, config);
    OK(libtree_model_describe(model, &info, &error));
    OK(libtree_model_free(model, &error));
    return info.tree_count;
}

static void test_frames_go_by_name_and_text(void) {
    const char *const texts[] = {"purple", "green"};
    const int32_t new_codes[] = {1, 0};
    const double new_sizes[] = {4, 4};
    libtree_column colour = {sizeof colour, "colour", LIBTREE_TEXT_CODES, new_codes, texts, COUNT(texts)};
    libtree_column size = {.size = sizeof size, .name = "size", .values = new_sizes};
    const libtree_column *const swapped[] = {&colour, &size};
    const libtree_frame new_frame = {sizeof new_frame, swapped, 2, COUNT(swapped)};
    const libtree_matrix rows = {.size = sizeof rows, .frame = &new_frame};
    libtree_model *model = train(&data, forest);
    double got[2];
    OK(libtree_model_predict(model, &rows, LIBTREE_PREDICTIONS, 0, NULL, got, 2, &error));
    CHECK(fabs(got[0] - 12) < 0.1 && fabs(got[1] - 2) < 0.1);

    colour.text_count = 1;
    FAILS(libtree_model_predict(model, &rows, LIBTREE_PREDICTIONS, 0, NULL, got, 2, &error), LIBTREE_INVALID, "code 1");
    colour = (libtree_column){.size = sizeof colour, .name = "hue", .values = new_sizes};
    FAILS(libtree_model_predict(model, &rows, LIBTREE_PREDICTIONS, 0, NULL, got, 2, &error), LIBTREE_INVALID, "colour");
    size.values = NULL;
    FAILS(libtree_model_predict(model, &rows, LIBTREE_PREDICTIONS, 0, NULL, got, 2, &error), LIBTREE_INVALID, "columns[1]");

    libtree_feature_info info = {.size = sizeof info};
    char name[8];
    OK(libtree_model_describe_feature(model, 1, &info, &error));
    OK(libtree_model_category_name(model, 1, 0, name, sizeof name, NULL, &error));
    CHECK(info.category_count == 3 && info.category_name_count == 3 && strcmp(name, "blue") == 0);
    FAILS(libtree_model_category_name(model, 0, 0, name, sizeof name, NULL, &error), LIBTREE_INVALID, "no category name");
    OK(libtree_model_free(model, &error));
}

static void test_warm_start(void) {
    const char *const fewer[] = {"n_estimators=5", params[1]};
    libtree_config first = boosting, rest = boosting;
    libtree_model *start, *none;
    first.params = fewer;
    rest.start = start = train(&data, first);
    CHECK(distance(rest, boosting) < 1e-9);
    OK(libtree_model_free(start, &error));
    FAILS(libtree_train(&data, &rest, NULL, &none, &error), LIBTREE_BAD_HANDLE, "config.start");
}

static void test_holdout_and_history(void) {
    double on_training[ROUNDS + 1], on_holdout[ROUNDS + 1], predictions[ROWS], worst = 0;
    int64_t length = 0;
    libtree_data watched = data;
    watched.holdout = &watched;
    libtree_model *model = train(&watched, with_plugin(boosting, &worst_plugin));
    OK(libtree_model_train_scores(model, on_training, COUNT(on_training), NULL, &error));
    OK(libtree_model_validation_scores(model, on_holdout, COUNT(on_holdout), &length, &error));
    predict_and_free(model, predictions);
    for (int row = 0; row < ROWS; row++) worst = fmax(worst, fabs(predictions[row] - labels[row]));
    CHECK(length == ROUNDS + 1 && fabs(on_holdout[ROUNDS] + worst) < 1e-9 && fabs(on_training[ROUNDS] + worst) < 1e-9);
}

static void test_stages(void) {
    static double stage[ROWS], expected[ROWS];
    libtree_model *model = train(&data, boosting);
    libtree_stages *stages;
    int found, rounds = 0;
    OK(libtree_stages_new(model, &features, LIBTREE_PREDICTIONS, 0, NULL, &stages, &error));
    FAILS(libtree_stages_next(stages, stage, 1, &found, &error), LIBTREE_SHORT_BUFFER, "room for 600");
    while (libtree_stages_next(stages, stage, ROWS, &found, &error) == LIBTREE_OK && found) rounds++;
    OK(libtree_stages_next(stages, stage, ROWS, &found, &error));
    OK(libtree_stages_free(stages, &error));
    FAILS(libtree_stages_next(stages, stage, ROWS, &found, &error), LIBTREE_BAD_HANDLE, "not a live");
    predict_and_free(model, expected);
    CHECK(rounds == ROUNDS && !found && memcmp(stage, expected, sizeof stage) == 0);

    model = train(&data, forest);
    OK(libtree_stages_new(model, &features, LIBTREE_PREDICTIONS, 0, NULL, &stages, &error));
    FAILS(libtree_stages_next(stages, stage, ROWS, &found, &error), LIBTREE_INVALID, "boost");
    OK(libtree_stages_free(stages, &error));
    OK(libtree_model_free(model, &error));
}

static void test_out_of_bag(void) {
    double predictions[ROWS], score = 0;
    libtree_model *model = train(&data, forest);
    OK(libtree_model_out_of_bag(model, &data, 0, NULL, predictions, ROWS, &score, &error));
    CHECK(score > 0.99 && fabs(predictions[2] - labels[2]) < 0.5);
    FAILS(libtree_model_out_of_bag(model, &data, 0, NULL, predictions, 1, NULL, &error), LIBTREE_SHORT_BUFFER, "600");
    OK(libtree_model_free(model, &error));
}

static void test_plugins_for_one_fit(void) {
    libtree_plugin loss = squares_plugin, criterion = squares_plugin;
    loss.criterion = NULL;
    criterion.loss = NULL;
    CHECK(distance(with_plugin(boosting, &loss), boosting) == 0);
    CHECK(distance(with_plugin(forest, &criterion), forest) < 0.2); /* ties may fall the other way */
    CHECK(count_trees(with_plugin(forest, &stop_plugin)) == 3);
}

static void test_plugins_by_name(void) {
    int64_t last_round = 5;
    libtree_plugin later = stop_plugin;
    later.name = "stop_later";
    later.context = &last_round;
    OK(libtree_plugin_register(&later, &error));
    FAILS(libtree_plugin_register(&later, &error), LIBTREE_INVALID, "already");
    memset(&later, 0, sizeof later);
    CHECK(count_trees(with_param(boosting, "callbacks=stop_later")) == 5);

    OK(libtree_plugin_load(shared_object, &error));
    OK(libtree_plugin_load(shared_object, &error));
    CHECK(distance(with_param(boosting, "loss=my_squares"), boosting) == 0);
    FAILS(libtree_plugin_load("absent.so", &error), LIBTREE_FILE_ERROR, "absent.so");
    CHECK(error.os_error == ENOENT);
}

static void test_bad_plugins(void) {
    const libtree_plugin empty = {.size = sizeof empty}, nameless = {.size = sizeof nameless, .loss = squares_plugin.loss};
    const libtree_plugin *const two_losses[] = {&nameless, &nameless};
    libtree_config config = with_plugin(boosting, &empty);
    libtree_model *none;
    FAILS(libtree_train(&data, &config, NULL, &none, &error), LIBTREE_INVALID, "config.plugins[0] has no");
    config.plugins = two_losses;
    config.plugin_count = 2;
    FAILS(libtree_train(&data, &config, NULL, &none, &error), LIBTREE_INVALID, "second loss");
    FAILS(libtree_plugin_register(&nameless, &error), LIBTREE_INVALID, "cannot name");
    FAILS(libtree_plugin_register(NULL, &error), LIBTREE_INVALID, "plugin is NULL");

    static double classes[ROWS] = {1};
    libtree_data classified = data;
    classified.labels = classes;
    config.task = LIBTREE_CLASSIFICATION;
    config.plugin_count = 1;
    FAILS(libtree_train(&classified, &config, NULL, &none, &error), LIBTREE_PLUGIN_ERROR, "loss returned 7");
}

int main(int argc, char **argv) {
    void (*const tests[])(void) = {
        test_frames_go_by_name_and_text,
        test_warm_start,
        test_holdout_and_history,
        test_stages,
        test_out_of_bag,
        test_plugins_for_one_fit,
        test_plugins_by_name,
        test_bad_plugins,
    };
    if (argc != 2) {
        printf("usage: %s PLUGINS.so\n", argv[0]);
        return 1;
    }
    shared_object = argv[1];
    fill_frame();
    return run_tests(tests, COUNT(tests)) > 0;
}
