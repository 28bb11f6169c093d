import pytest

from ie_nerve.limits.machine import free_memory, usable_cores

VERSION_2 = {
    "proc/self/cgroup": "0::/job/step\n",
    "sys/fs/cgroup/job/step/memory.max": "max",
    "sys/fs/cgroup/job/step/memory.current": "10",
    "sys/fs/cgroup/job/step/cpu.max": "max 100000",
    "sys/fs/cgroup/job/memory.max": "5000",
    "sys/fs/cgroup/job/memory.current": "3000",
    "sys/fs/cgroup/job/memory.stat": "anon 2000\ninactive_file 100\nactive_file 900\n",
    "sys/fs/cgroup/job/cpu.max": "50000 100000",
}
VERSION_1 = {
    "proc/self/cgroup": "4:memory:/outside\n2:cpu,cpuacct:/outside\n",
    "sys/fs/cgroup/memory/memory.limit_in_bytes": "5000",
    "sys/fs/cgroup/memory/memory.usage_in_bytes": "3000",
    "sys/fs/cgroup/memory/memory.stat": "total_inactive_file 100\ntotal_active_file 900\n",
    "sys/fs/cgroup/cpu/cpu.cfs_quota_us": "100000",
    "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000",
}


def root_with(folder, files):
    for name, text in {"proc/meminfo": "MemTotal: 900 kB\nMemAvailable: 80 kB\n", **files}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return f"{folder}/"


def test_a_bare_machine(tmp_path):
    assert free_memory(root_with(tmp_path, {})) == 80 * 1024


@pytest.mark.parametrize("files", [VERSION_1, VERSION_2])
def test_a_container(tmp_path, files):
    root = root_with(tmp_path, files)
    assert (free_memory(root), usable_cores(root)) == (3000, 1)
