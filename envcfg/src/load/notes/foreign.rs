//! Names that shells, systems and common libraries set or read, and that are never a slip for one of ours.

const NAMES: &str = "\
    ALLUSERSPROFILE APPDATA BROWSER CI COLORTERM COLUMNS COMPUTERNAME COMSPEC DISPLAY EDITOR EUID GID HISTFILE \
    HISTSIZE HOME HOMEDRIVE HOMEPATH HOST HOSTNAME HOSTTYPE IFS INVOCATION_ID LANG LANGUAGE LESS LINES LOCALAPPDATA \
    LOGNAME MAIL MAILPATH MANPATH NAME OLDPWD OS OSTYPE PAGER PATH PATHEXT PPID PROMPT PS1 PS2 PUBLIC PWD SESSIONNAME \
    SHELL SHLVL SSH_AUTH_SOCK SSH_CLIENT SSH_CONNECTION SSH_TTY SSL_CERT_DIR SSL_CERT_FILE STY SYSTEMROOT TEMP TERM \
    TMP TMPDIR TMUX TZ UID USER USERDOMAIN USERNAME USERPROFILE VISUAL WINDIR";

pub(super) fn is_foreign(name: &str) -> bool {
    let case = crate::schema::Case::OF_PLATFORM;
    name.len() <= 1
        || ["LC_", "XDG_", "SUDO_"].iter().any(|family| name.starts_with(family))
        || NAMES.split(' ').any(|known| case.equal(known.as_bytes(), name.as_bytes()))
}
