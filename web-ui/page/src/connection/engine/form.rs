//! The choice of SMSC, and what follows from the form before a bind.

use smpp_workbench::profile::Profile;
use smpp_workbench::session::{BindKind, BindMode};
use wasm_bindgen_futures::{JsFuture, spawn_local};

use super::Engine;
use crate::connection::account::Account;
use crate::connection::browser::{bridge_token, fetch_targets};
use crate::connection::handle::Topic;
use crate::connection::target::{Bridge, Route};

impl Engine {
    pub fn profile(&self) -> &Profile {
        self.options.profile.as_deref().unwrap_or(Profile::generic())
    }

    pub fn is_practice(&self) -> bool {
        self.is_practice_route(self.form.route())
    }

    fn is_practice_route(&self, route: Route) -> bool {
        route == Route::Practice || self.bridge.find(route).is_some_and(|target| target.practice)
    }

    /// Brings up the connection last saved for a target. Credentials that the user has just typed
    /// stay; those of another SMSC never carry over.
    pub fn choose(&mut self, target: &str) {
        let saved = self.storage.connections.iter().rfind(|saved| saved.target == target);
        let mut account =
            saved.cloned().unwrap_or_else(|| Account::new(target, self.is_practice_route(Route::of(target))));
        if self.typed_credentials {
            account.system_id.clone_from(&self.form.system_id);
            account.password.clone_from(&self.form.password);
            account.keep_password = false;
        }
        self.form = account;
        self.form_problem = None;
    }

    pub fn use_saved(&mut self, saved: Account) {
        self.form = saved;
        self.form_problem = None;
        self.typed_credentials = false;
    }

    /// The form, for a change to its system ID or password.
    pub fn type_credentials(&mut self) -> &mut Account {
        self.typed_credentials = true;
        &mut self.form
    }

    pub fn mode_name(&self) -> &str {
        let preferred =
            BindKind::from_command_id(self.profile().preferred_bind()).unwrap_or(BindKind::Transceiver);
        self.form.mode_name(preferred.name())
    }

    pub(super) fn bind_mode(&self) -> BindMode {
        self.form.bind_mode(self.mode_name())
    }

    /// Whether Bind would, for the first time, take receipts from an account that may be in production.
    pub fn needs_receiver_warning(&self) -> bool {
        !self.is_practice()
            && self.bind_mode().takes_receipts()
            && !self.storage.connection(&self.form.key()).is_some_and(|saved| saved.took_receipts)
    }

    /// Whether the user may type an SMSC's address.
    pub fn allowed_addresses(&self) -> &[String] {
        self.bridge.listing().map_or(&[], |listing| &listing.allow)
    }

    pub(super) fn url(&self) -> Result<String, &'static str> {
        if self.form.route() == Route::Address && self.allowed_addresses().is_empty() {
            return Err(
                "This page cannot reach a typed address yet. Start the bridge with the command shown here.",
            );
        }
        self.form.route().url(&self.form.address)
    }

    pub fn enter_token(&mut self) {
        bridge_token(Some(self.bridge_token.trim()));
        self.ask_bridge(|engine, _| {
            if matches!(engine.bridge, Bridge::WantsToken) {
                engine
                    .notice("The bridge refused this token. Check it with the bridge's operator.".to_owned());
            }
        });
    }

    /// Fetches the bridge's targets, and tells `then` whether it answered. If not, its last list stays on offer.
    pub(super) fn ask_bridge(&self, then: impl FnOnce(&mut Self, bool) + 'static) {
        let (inbox, asked) = (self.inbox.clone(), fetch_targets(self.bridge_token.trim()));
        spawn_local(async move {
            let bridge = Bridge::from_answer(&JsFuture::from(asked).await.unwrap_or_default());
            inbox.post(|engine| {
                let answered = !matches!(bridge, Bridge::Silent);
                if answered {
                    engine.bridge = bridge;
                }
                engine.redraw(Topic::Status);
                then(engine, answered);
            });
        });
    }
}
