/*
 * The process between panelfeed and a shell command, which makes sure that no child is left behind.
 */
#pragma once

#include <sys/types.h>

/*
 * Runs the command with these descriptors as its standard output and error. When the shell ends,
 * the supervisor gets SIGTERM, or panelfeed dies, every process that the command started is killed.
 * The supervisor then exits with the shell's status. Returns its id, or -1 with errno set.
 */
pid_t supervisor_start(const char *command, int output, int errors);
