//! The keys that a service may have.

use crate::common::secret::shown_name;
use crate::common::text::nearest;
use crate::layer::format::Node;
use crate::tools::manifest::container::Container;
use crate::tools::manifest::stream::repeated_key;
use crate::{Origin, Problem, ProblemKind};

/// As of Compose 2.40.
const KNOWN: &str = "\
    annotations attach blkio_config build cap_add cap_drop cgroup cgroup_parent command configs container_name cpu_count \
    cpu_percent cpu_period cpu_quota cpu_rt_period cpu_rt_runtime cpu_shares cpus cpuset credential_spec depends_on deploy \
    develop device_cgroup_rules devices dns dns_opt dns_search domainname entrypoint env_file environment expose extends \
    external_links extra_hosts gpus group_add healthcheck hostname image init ipc isolation label_file labels links logging \
    mac_address mem_limit mem_reservation mem_swappiness memswap_limit models network_mode networks oom_kill_disable \
    oom_score_adj pid pids_limit platform ports post_start pre_stop privileged profiles provider pull_policy \
    pull_refresh_after read_only restart runtime scale secrets security_opt shm_size stdin_open stop_grace_period stop_signal \
    storage_opt sysctls tmpfs tty ulimits use_api_socket user userns_mode uts volumes volumes_from working_dir";

/// A slip is refused. Any other key may be one of a later Compose, and gets a warning.
pub(super) fn check(service: &Node<'_>, file: &Origin, container: &mut Container<'_>) {
    repeated_key(service, file).into_iter().for_each(|problem| container.fail(problem));
    let is_known = |key: &str| key.starts_with("x-") || KNOWN.split(' ').any(|known| known == key);
    for (key, node) in service.members().filter(|(key, _)| !is_known(key)) {
        let message = format!("a service has no key `{}`", shown_name(key));
        let problem = Problem::new(ProblemKind::Invalid, message).at(file.at(node.line()));
        match nearest(key, &mut KNOWN.split(' ')).or((key == "env").then_some("environment")) {
            Some(near) => container.fail(problem.hinting(format!("did you mean `{near}`?"))),
            None => container.warnings.push(problem.hinting("Compose 2.40 refuses it")),
        }
    }
}
