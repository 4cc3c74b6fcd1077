//! Detects that the process is about to run out of memory.

/// The sizes in bytes at which the system would kill the process silently. They are known on Linux only.
pub struct Memory {
    installed: u64,
    /// The address space that `ulimit -v` allows.
    addressable: u64,
}

impl Memory {
    pub fn available() -> Option<Memory> {
        let installed = (proc_number("meminfo", "MemTotal:")? + proc_number("meminfo", "SwapTotal:")?) << 10;
        // A container may allow less, through either version of control groups.
        let allowed = ["memory.max", "memory/memory.limit_in_bytes"].into_iter().filter_map(|file| {
            std::fs::read_to_string(format!("/sys/fs/cgroup/{file}")).ok()?.trim().parse().ok()
        });
        Some(Memory {
            installed: allowed.fold(installed, u64::min),
            addressable: proc_number("self/limits", "Max address space").unwrap_or(u64::MAX),
        })
    }

    /// Returns the limit that is nearly reached, if there is one.
    pub fn exhausted(&self) -> Option<u64> {
        let [used, mapped] =
            ["VmRSS:", "VmSize:"].map(|label| Some(proc_number("self/status", label)? << 10));
        let is_near = |bytes: u64, limit: u64| bytes > limit / 10 * 9;
        // Stacks and the allocator map much that they never use, so the resident size must be large too.
        if is_near(mapped?, self.addressable) && used? > self.addressable / 5 {
            return Some(self.addressable);
        }
        is_near(used?, self.installed).then_some(self.installed)
    }
}

fn proc_number(file: &str, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(format!("/proc/{file}")).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}
