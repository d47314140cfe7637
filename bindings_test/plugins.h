#ifndef PLUGINS_H
#define PLUGINS_H

#include "libtree.h"

enum { UNSUITED = 7 }; /* what the loss returns in classification */

extern const libtree_plugin squares_plugin, worst_plugin, stop_plugin;

const libtree_plugin *const *libtree_plugins(void);

#endif
