//! `ludus login --github`.

use ludus_engine::Clock;
use ludus_engine::access::Key;
use ludus_engine::github::{GithubLogin, StartDeviceFlow};
use ludus_ledger::signing::key_proof;
use ludus_rules::Duration;

use crate::failure::Result;
use crate::output::Text;
use crate::remote::Remote;
use crate::signer::Signer;

/// Registers the key as that of an account's holder. With an empty `login`, by the device flow.
pub(crate) fn register_key(
    remote: &Remote,
    signer: &Signer,
    origin: &str,
    login: &str,
    name: Option<String>,
) -> Result<Key> {
    let device = login.is_empty().then(|| remote.run(&StartDeviceFlow {})).transpose()?;
    let device_code = device.as_ref().map(|device| device.device_code.clone());
    let proof = signer
        .sign(&key_proof(origin, &GithubLogin::holder(device_code.as_deref().unwrap_or(login))))?;
    let request = GithubLogin {
        login: device.is_none().then(|| login.into()),
        device_code,
        name,
        public_key: signer.public.to_string(),
        proof,
    };
    let Some(device) = device else { return remote.run(&request) };
    Text::default()
        .line(&format!("Enter {} at {}", device.user_code, device.verification_uri))
        .line("This makes you a member, with a public page.")
        .warn()?;
    let mut interval = Duration(device.interval.max(1).into());
    loop {
        Clock::default().sleep(interval);
        match remote.run(&request) {
            Err(failure) if failure.code == "slow_down" => interval.0 += 5,
            Err(failure) if failure.code == "authorization_pending" => {}
            ended => return ended,
        }
    }
}
