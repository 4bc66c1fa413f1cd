/* Forks the supervisor and the shell. The supervisor is a subreaper, so it inherits orphans. */
#include "supervisor.h"

#include <dirent.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

/* The exit statuses that a shell uses for these cases. */
enum { CANNOT_RUN = 126, KILLED_BY = 128 };

/* Closes panelfeed's descriptors. Inherited copies would keep its connections open. */
static void keep_only(int output, int errors)
{
	dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
	dup2(output, STDOUT_FILENO);
	dup2(errors, STDERR_FILENO);
#ifdef SYS_close_range
	if (syscall(SYS_close_range, STDERR_FILENO + 1, ~0u, 0) == 0)
		return;
#endif
	for (long fd = sysconf(_SC_OPEN_MAX); fd > STDERR_FILENO; fd--)
		close((int)fd);
}

static _Noreturn void run_shell(const char *command)
{
	sigset_t none;

	setpgid(0, 0);
	unsetenv("NOTIFY_SOCKET");
	for (int number = 1; number < NSIG; number++)
		signal(number, SIG_DFL);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	execl("/bin/sh", "sh", "-c", command, NULL);
	_exit(CANNOT_RUN);
}

/* /proc/PID/stat begins "PID (NAME) STATE PARENT". */
static pid_t parent_of(pid_t pid)
{
	char text[128];

	snprintf(text, sizeof text, "/proc/%d/stat", pid);
	int fd = open(text, O_RDONLY);
	ssize_t size = read(fd, text, sizeof text - 1);
	const char *name_end = size > 0 ? memrchr(text, ')', (size_t)size) : NULL;

	close(fd);
	if (!name_end || name_end + sizeof ") S" > text + size)
		return 0;
	text[size] = '\0';
	return (pid_t)strtol(name_end + sizeof ") S", NULL, 10);
}

/* Kills the children that left the process group. Returns how many were killed. */
static int kill_children(void)
{
	DIR *processes = opendir("/proc");
	int count = 0;

	if (!processes)
		return 0;
	for (const struct dirent *entry; (entry = readdir(processes));) {
		pid_t pid = (pid_t)strtol(entry->d_name, NULL, 10);

		count += pid > 0 && parent_of(pid) == getpid() && kill(pid, SIGKILL) == 0;
	}
	closedir(processes);
	return count;
}

/* Returns the shell's exit status, or that of a killed one if the supervisor was told to stop. */
static int await_shell(pid_t shell)
{
	sigset_t awaited;
	int status;

	sigemptyset(&awaited);
	sigaddset(&awaited, SIGCHLD);
	sigaddset(&awaited, SIGTERM);
	while (sigwaitinfo(&awaited, NULL) != SIGTERM)
		for (pid_t pid; (pid = waitpid(-1, &status, WNOHANG)) > 0;)
			if (pid == shell)
				return WIFEXITED(status) ? WEXITSTATUS(status)
							 : KILLED_BY + WTERMSIG(status);
	return KILLED_BY + SIGKILL;
}

static _Noreturn void supervise(const char *command, pid_t parent)
{
	setsid();
	prctl(PR_SET_NAME, "feed-command");
	prctl(PR_SET_CHILD_SUBREAPER, 1);
	prctl(PR_SET_PDEATHSIG, SIGTERM);
	pid_t shell = getppid() == parent ? fork() : -1;

	if (shell < 0)
		_exit(CANNOT_RUN);
	if (shell == 0)
		run_shell(command);
	setpgid(shell, shell);
	int status = await_shell(shell);

	kill(-shell, SIGKILL);
	for (pid_t pid; (pid = waitpid(-1, NULL, WNOHANG)) >= 0;)
		if (pid == 0 && (!kill_children() || wait(NULL) < 0))
			break;
	_exit(status);
}

pid_t supervisor_start(const char *command, int output, int errors)
{
	pid_t parent = getpid();
	sigset_t all, before;

	/* The supervisor keeps them blocked, so that it never runs panelfeed's handlers. */
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	pid_t pid = fork();

	if (pid == 0) {
		keep_only(output, errors);
		supervise(command, parent);
	}
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return pid;
}
