//! Asks the system how much memory the process has and may have.

use std::path::Path;
use std::sync::OnceLock;

use sysinfo::{MemoryRefreshKind, System};

/// Resident bytes of this process, or 0 where the system does not say.
pub(crate) fn resident() -> u64 {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64)
}

/// Hands freed memory back to the system, so that it no longer counts as resident.
pub(crate) fn release_freed() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call takes no pointer, and touches only blocks that are free.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// Under `ulimit -v`, allows few of glibc's arenas. Each reserves 64 MiB, and every thread would take one.
pub(crate) fn spare_address_space() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if let Some(bytes) = address_space_limit() {
        // SAFETY: the call takes no pointer, and only changes where later blocks come from.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, (bytes >> 29).clamp(1, 1024) as i32) };
    }
}

/// Three quarters of the least of: free memory, the cgroup's room, the address-space limit.
pub(crate) fn default_limit() -> u64 {
    static LIMIT: OnceLock<u64> = OnceLock::new();
    *LIMIT.get_or_init(|| {
        let mut system = System::new();
        system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
        let machine = Some(system.available_memory()).filter(|&bytes| bytes > 0).map(|bytes| bytes + resident());
        let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
        let cgroup = cgroup_room(Path::new("/sys/fs/cgroup"), &groups).map(|bytes| bytes + resident());
        [machine, cgroup, address_space_limit()].into_iter().flatten().min().unwrap_or(4 << 30) / 4 * 3
    })
}

/// The files of one version of cgroups.
struct CgroupFiles {
    folder: &'static str,
    limits: &'static [&'static str],
    usage: &'static str,
    /// The keys in `memory.stat` of the page cache, which counts as used and is given up on demand.
    cache: [&'static str; 2],
}

const VERSION_1: CgroupFiles = CgroupFiles {
    folder: "memory",
    limits: &["memory.limit_in_bytes"],
    usage: "memory.usage_in_bytes",
    cache: ["total_active_file", "total_inactive_file"],
};
const VERSION_2: CgroupFiles = CgroupFiles {
    folder: "",
    limits: &["memory.max", "memory.high"],
    usage: "memory.current",
    cache: ["active_file", "inactive_file"],
};

impl CgroupFiles {
    /// What the group may still take, if it has a limit.
    fn room(&self, group: &Path) -> Option<u64> {
        let text = |file: &str| std::fs::read_to_string(group.join(file)).unwrap_or_default();
        let number = |file: &str| text(file).trim().parse::<u64>().ok();
        let statistics = text("memory.stat");
        let cache =
            statistics.lines().filter_map(|line| line.split_once(' ')).filter(|(key, _)| self.cache.contains(key));
        let cache: u64 = cache.filter_map(|(_, bytes)| bytes.parse::<u64>().ok()).sum();
        let used = number(self.usage).unwrap_or(0).saturating_sub(cache);
        Some(self.limits.iter().filter_map(|file| number(file)).min()?.saturating_sub(used))
    }
}

/// The least room on the way from the process's own group to the root.
/// Schedulers put a job in a nested group, which `sysinfo` does not look at.
fn cgroup_room(root: &Path, groups: &str) -> Option<u64> {
    let room_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let files = match controllers {
            "" => VERSION_2,
            _ if controllers.split(',').any(|name| name == "memory") => VERSION_1,
            _ => return None,
        };
        let ancestors = Path::new(group.trim_start_matches('/')).ancestors();
        ancestors.filter_map(|group| files.room(&root.join(files.folder).join(group))).min()
    };
    groups.lines().filter_map(room_of).min()
}

/// Half of `ulimit -v`: stacks and allocator arenas take address space that is never resident.
fn address_space_limit() -> Option<u64> {
    static LIMIT: OnceLock<Option<u64>> = OnceLock::new();
    *LIMIT.get_or_init(|| {
        let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
        let soft = limits.lines().find_map(|line| line.strip_prefix("Max address space"))?.split_whitespace().next()?;
        soft.parse::<u64>().ok().map(|bytes| bytes / 2)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_room_is_the_least_that_any_group_above_has_left() {
        let root = tempfile::tempdir().unwrap();
        let write = |group: &str, file: &str, limit: &str| {
            std::fs::create_dir_all(root.path().join(group)).unwrap();
            std::fs::write(root.path().join(group).join(file), limit).unwrap();
        };
        write("job/step", "memory.max", "max\n");
        write("job", "memory.max", "5000\n");
        write("memory/old", "memory.limit_in_bytes", "700\n");
        assert_eq!(cgroup_room(root.path(), "0::/job/step\n"), Some(5000));
        assert_eq!(cgroup_room(root.path(), "3:cpu:/job\n4:memory:/old\n"), Some(700));
        assert_eq!(cgroup_room(root.path(), "0::/\n"), None);
        write("job/step", "memory.high", "4500\n");
        write("job/step", "memory.current", "100\n");
        assert_eq!(cgroup_room(root.path(), "0::/job/step\n"), Some(4400));
        write("job", "memory.current", "3000\n");
        write("job", "memory.stat", "anon 2000\nfile 1000\ninactive_file 600\nactive_file 300\nshmem 100\n");
        assert_eq!(cgroup_room(root.path(), "0::/job/step\n"), Some(2900));
        write("memory/old", "memory.usage_in_bytes", "900\n");
        assert_eq!(cgroup_room(root.path(), "4:memory:/old\n"), Some(0));
    }
}
