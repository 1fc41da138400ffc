//! Users and revocations in SQLite.

use std::fs::File;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rusqlite::{Connection, OptionalExtension};

use super::config::{AuthConfig, DatabaseType};
use super::store::{Added, Revocations, StoreError, User, Users};

pub struct Sqlite {
    connection: Mutex<Connection>,
    /// The table's name, in quotes.
    revoked: String,
}

impl From<rusqlite::Error> for StoreError {
    fn from(error: rusqlite::Error) -> Self {
        Self(error.into())
    }
}

impl Sqlite {
    pub fn open(config: &AuthConfig) -> Result<Self, StoreError> {
        let connection = match config.database_type {
            DatabaseType::Memory => Connection::open_in_memory()?,
            DatabaseType::Sqlite => {
                // SQLite would let everyone read a new file. Its journal takes the mode that is set here.
                let mut options = File::options();
                #[cfg(unix)]
                std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
                let path = &config.database_path;
                options.create(true).append(true).open(path).map_err(|error| cannot_open(path, &error))?;
                Connection::open(path)?
            }
        };
        let revoked = config.jwt_table_name.quoted();
        create_tables(&connection, &revoked)?;
        Ok(Self { connection: Mutex::new(connection), revoked })
    }

    /// Fails where `open` would, and writes nothing.
    pub fn check(config: &AuthConfig) -> Result<(), StoreError> {
        let path = &config.database_path;
        match config.database_type {
            DatabaseType::Memory => Ok(()),
            DatabaseType::Sqlite if path.exists() => {
                File::options().append(true).open(path).map_err(|error| cannot_open(path, &error))?;
                // A transaction that is dropped is rolled back.
                create_tables(&*Connection::open(path)?.transaction()?, &config.jwt_table_name.quoted())
            }
            DatabaseType::Sqlite => {
                let probe = tempfile::tempfile_in(Path::new(".").join(path).with_file_name(""));
                probe.map(drop).map_err(|error| cannot_open(path, &error))
            }
        }
    }

    fn connection(&self) -> MutexGuard<'_, Connection> {
        self.connection.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn cannot_open(path: &Path, error: &std::io::Error) -> StoreError {
    StoreError(format!("cannot open {}: {error}", path.display()).into())
}

fn create_tables(connection: &Connection, revoked: &str) -> Result<(), StoreError> {
    connection.execute_batch(&format!(
        "CREATE TABLE IF NOT EXISTS users (
             name TEXT PRIMARY KEY COLLATE NOCASE, password_hash TEXT NOT NULL, password_version INTEGER NOT NULL);
         CREATE TABLE IF NOT EXISTS {revoked} (id TEXT PRIMARY KEY, since INTEGER NOT NULL, expires INTEGER NOT NULL);"
    ))?;
    // Fails now, and not at the first logout, if the name is that of some other table.
    connection.prepare(&format!("SELECT id, since, expires FROM {revoked}"))?;
    Ok(())
}

impl Users for Sqlite {
    fn find(&self, name: &str) -> Result<Option<User>, StoreError> {
        let sql = "SELECT name, password_hash, password_version FROM users WHERE name = ?";
        let user = self.connection().query_row(sql, [name], |row| {
            Ok(User { name: row.get(0)?, password_hash: row.get(1)?, password_version: row.get(2)? })
        });
        Ok(user.optional()?)
    }

    fn add(&self, user: &User) -> Result<Added, StoreError> {
        let sql = "INSERT INTO users VALUES (?, ?, ?) ON CONFLICT DO NOTHING";
        let rows =
            self.connection().execute(sql, (&user.name, &user.password_hash, user.password_version))?;
        Ok(if rows == 0 { Added::NameIsTaken } else { Added::Yes })
    }

    fn set_password(&self, name: &str, hash: &str) -> Result<u32, StoreError> {
        let sql = "UPDATE users SET password_hash = ?, password_version = password_version + 1 WHERE name = ?
                   RETURNING password_version";
        Ok(self.connection().query_row(sql, [hash, name], |row| row.get(0))?)
    }
}

impl Revocations for Sqlite {
    fn revoke(&self, id: u64, now: u64, expires: u64) -> Result<Option<u64>, StoreError> {
        let (connection, table, id) = (self.connection(), &self.revoked, id.to_string());
        let [now, expires] = [now, expires].map(|time| i64::try_from(time).unwrap_or(i64::MAX));
        connection.execute(&format!("DELETE FROM {table} WHERE expires < ?"), [now])?;
        let insert = format!("INSERT INTO {table} VALUES (?, ?, ?) ON CONFLICT DO NOTHING");
        if connection.execute(&insert, (&id, now, expires))? == 1 {
            return Ok(None);
        }
        let since: i64 =
            connection
                .query_row(&format!("SELECT since FROM {table} WHERE id = ?"), [id], |row| row.get(0))?;
        Ok(Some(since.unsigned_abs()))
    }

    fn is_revoked(&self, id: u64) -> Result<bool, StoreError> {
        let sql = format!("SELECT EXISTS (SELECT 1 FROM {} WHERE id = ?)", self.revoked);
        Ok(self.connection().query_row(&sql, [id.to_string()], |row| row.get(0))?)
    }
}
