/* System calls on simulated devices. A transfer blocks for as long as it would take on the wire. */
#include "kernel.h"
#include "preload.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/i2c-dev.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum { MAX_FILES = 4096, WAKE_EARLY = 150 * US };

int sim_close(int fd) REPLACES("close");
int sim_ioctl(int fd, unsigned long request, ...) REPLACES("ioctl");
ssize_t sim_write(int fd, const void *bytes, size_t size) REPLACES("write");
ssize_t sim_read(int fd, void *bytes, size_t size) REPLACES("read");

struct sim *attached;
static struct file files[MAX_FILES];

static int open_really(const char *path, int flags, mode_t mode)
{
	return syscall(SYS_openat, AT_FDCWD, path, flags, mode);
}

__attribute__((constructor)) static void attach(void)
{
	const char *path = getenv("PANELD_SIM");

	if (!path)
		return;

	int fd = open_really(path, O_RDWR, 0);

	attached = mmap(NULL, sizeof *attached, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (attached == MAP_FAILED) {
		perror(path);
		abort();
	}
	syscall(SYS_close, fd);
}

static struct file *tracked(int fd)
{
	return fd >= 0 && fd < MAX_FILES && files[fd].kind != ORDINARY ? &files[fd] : NULL;
}

static int track(int fd, const struct file *file)
{
	if (fd >= MAX_FILES)
		abort();
	if (fd >= 0) {
		files[fd] = *file;
		files[fd].plugged = attached->plugged;
	}
	return fd;
}

int open_anonymous(const char *path, const struct file *file)
{
	int fd = track(open_really(path, O_RDWR | O_CLOEXEC, 0), file);

	return fd < 0 ? -errno : fd;
}

int open_path(const char *path, int flags, mode_t mode)
{
	char moved[PATH_MAX];

	if (redirect(path, moved) == path)
		return open_really(path, flags, mode);

	struct file file = {
		.kind = strstr(path, "/dev/gpiochip") == path ? GPIO_CHIP
			: strstr(path, "/dev/spidev") == path ? SPIDEV
			: strstr(path, "/dev/i2c-") == path   ? I2C_DEV
							      : ATTRIBUTE,
		.chip = path[strlen(path) - 1] - '0',
		.spi_hz = attached->spi_hz,
	};

	if (attached->forbidden && (flags & O_ACCMODE) != O_RDONLY && access(moved, F_OK) == 0) {
		errno = EACCES;
		return -1;
	}
	return track(open_really(moved, flags & ~O_CREAT, 0), &file);
}

int sim_close(int fd)
{
	struct file *file = tracked(fd);

	if (file) {
		sim_lock(attached);
		gpio_release(attached, file);
		sim_unlock(attached);
		file->kind = ORDINARY;
	}
	return ORIGINAL(sim_close, "close")(fd);
}

static void wait_until(int64_t end)
{
	int64_t wake = attached->spin ? end - WAKE_EARLY : end;
	struct timespec until = { wake / SECOND, wake % SECOND };

	while (now() < wake) {
		attached->sleeps++;
		clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL);
	}
	while (now() < end)
		continue;
}

static int dispatch(struct call *call, unsigned request, void *argument)
{
	if (call->file->plugged != call->sim->plugged)
		return -ENODEV;
	if (call->file->kind == GPIO_CHIP)
		return gpio_chip_ioctl(call, request, argument);
	if (call->file->kind == I2C_DEV)
		return i2c_ioctl(call, request, argument);
	if (call->sim->failing)
		return -EIO;
	if (call->file->kind == GPIO_REQUEST)
		return gpio_request_ioctl(call, request, argument);
	return call->file->kind == SPIDEV ? spidev_ioctl(call, request, argument) : -ENOTTY;
}

static int enter_kernel(struct file *file, unsigned request, void *argument)
{
	syscall(SYS_getppid); /* for what a system call costs */
	sim_lock(attached);

	int64_t start = now();
	struct call call = { attached, file, start };
	int result = dispatch(&call, request, argument);

	attached->calls++;
	attached->wire_ns += call.time - start;
	sim_unlock(attached);
	if (call.time > start)
		wait_until(call.time);
	if (result >= 0)
		return result;
	errno = -result;
	return -1;
}

int sim_ioctl(int fd, unsigned long request, ...)
{
	va_list arguments;

	va_start(arguments, request);
	void *argument = va_arg(arguments, void *);

	va_end(arguments);
	if (!tracked(fd))
		return ORIGINAL(sim_ioctl, "ioctl")(fd, request, argument);
	return enter_kernel(&files[fd], request, argument);
}

static ssize_t i2c_plain(struct file *file, int flags, void *bytes, size_t size)
{
	struct i2c_msg message = { file->i2c_address, flags, size, bytes };
	struct i2c_rdwr_ioctl_data batch = { &message, 1 };

	return enter_kernel(file, I2C_RDWR, &batch) < 0 ? -1 : (ssize_t)size;
}

ssize_t sim_write(int fd, const void *bytes, size_t size)
{
	enum kind kind = tracked(fd) ? files[fd].kind : ORDINARY;
	struct spi_ioc_transfer transfer = { .tx_buf = (uintptr_t)bytes, .len = size };

	if (kind == SPIDEV)
		return enter_kernel(&files[fd], SPI_IOC_MESSAGE(1), &transfer);
	if (kind == I2C_DEV)
		return i2c_plain(&files[fd], 0, (void *)bytes, size);
	if (kind == ATTRIBUTE) /* each write replaces the value */
		return ftruncate(fd, 0) < 0 ? -1 : pwrite(fd, bytes, size, 0);
	return ORIGINAL(sim_write, "write")(fd, bytes, size);
}

ssize_t sim_read(int fd, void *bytes, size_t size)
{
	if (tracked(fd) && files[fd].kind == I2C_DEV)
		return i2c_plain(&files[fd], I2C_M_RD, bytes, size);
	return ORIGINAL(sim_read, "read")(fd, bytes, size);
}
