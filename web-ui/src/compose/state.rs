//! The Compose tab's state, and all that changes it.

use std::rc::Rc;

use smpp_workbench::check::Options;
use smpp_workbench::compose::Draft;
use smpp_workbench::finding::Fix;
use smpp_workbench::pdu::{PduBuf, command};
use smpp_workbench::profile::Profile;
use yew::prelude::*;

use super::follow::Composer;
use super::history::{History, Place, Typing};
use super::pinned::{Pinned, change_profile};
use super::undo::UndoState;
use super::work::Work;
use crate::kit::Change;

pub type Dispatch = UseReducerDispatcher<State>;

#[derive(Clone)]
pub struct State {
    pub work: Rc<Work>,
    /// What the parts of a long message share. Each message gets the next one.
    pub reference: u16,
    /// The part on show. It may be past the last one.
    pub part: usize,
    /// A PDU from Traffic and its caption, on show in place of the work.
    pub visiting: Option<(Rc<[u8]>, AttrValue)>,
    pub undo: Option<Undo>,
    /// Whether the work is a link's, untouched. Then it does not take the place of the stored draft.
    pub from_link: bool,
    /// Why the last request was not carried out.
    pub refusal: Option<Refusal>,
    history: History,
    /// Counts the times that the work was replaced as a whole. What is half typed in a field is stale then.
    replacements: u32,
    /// The pinned reference that was sent last. Undo must not bring it back for another message.
    spent_reference: Option<u16>,
}

/// Tells of the last step, if that was made for the user. Any other step takes it away, so it is never stale.
#[derive(Clone)]
pub struct Undo {
    pub sentence: &'static str,
}

#[derive(Clone, PartialEq)]
pub enum Refusal {
    HasErrors,
    Other(AttrValue),
}

pub enum Action {
    Edit(Box<dyn FnOnce(&mut Draft)>),
    SetField(Change, Rc<Options>),
    Fix(Fix),
    ReplaceText(String),
    UseIntended(String),
    /// New bytes for the part on show.
    SetHex(Vec<u8>, Rc<Options>),
    /// Starts an empty PDU, or with `None` goes back to the message.
    ChooseCommand(Option<PduBuf>),
    OpenPdu {
        bytes: Vec<u8>,
        options: Rc<Options>,
        from_link: bool,
    },
    Open {
        work: Work,
        from_link: bool,
    },
    /// Also lets go of a pinned profile.
    ChangeProfile {
        from: Rc<Profile>,
        to: Rc<Profile>,
    },
    LeaveLink,
    /// Of the parts that are edited byte for byte, keeps the one on show.
    DropOtherParts,
    Undo,
    Redo,
    /// The next key starts a new step.
    EndTyping,
    Keep,
    ShowPart(usize),
    Visit(Option<(Rc<[u8]>, AttrValue)>),
    Refuse(Option<Refusal>),
    Sent,
}

impl Action {
    pub fn edit(edit: impl FnOnce(&mut Draft) + 'static) -> Self {
        Self::Edit(Box::new(edit))
    }
}

/// A callback that turns its argument into an action.
pub fn on<T: 'static>(dispatch: &Dispatch, action: impl Fn(T) -> Action + 'static) -> Callback<T> {
    let dispatch = dispatch.clone();
    Callback::from(move |value| dispatch.dispatch(action(value)))
}

/// Like [`on`], but equal from one render to the next, so that typing does not redraw the child that gets it.
#[hook]
pub fn use_on<T: 'static>(dispatch: &Dispatch, action: fn(T) -> Action) -> Callback<T> {
    use_callback(dispatch.clone(), move |value, dispatch| dispatch.dispatch(action(value)))
}

impl State {
    pub fn new(work: Work, reference: u16) -> Self {
        Self {
            work: Rc::new(work),
            reference,
            part: 0,
            visiting: None,
            undo: None,
            from_link: false,
            refusal: None,
            history: History::default(),
            replacements: 0,
            spent_reference: None,
        }
    }

    pub fn undo_state(&self) -> UndoState {
        UndoState {
            can_undo: self.history.can_undo(),
            can_redo: self.history.can_redo(),
            is_offered: self.undo.is_some(),
            replacements: self.replacements,
        }
    }

    fn composer<'a>(&self, options: &'a Options) -> Composer<'a> {
        Composer { options, reference: self.work.pinned.reference.unwrap_or(self.reference), part: self.part }
    }

    fn show(&mut self, work: Rc<Work>) {
        (self.visiting, self.refusal, self.undo, self.from_link) = (None, None, None, false);
        self.work = work;
    }

    /// Every change to the work comes through here or through `open`, and so can be undone.
    fn change(&mut self, work: Work, typing: Option<Typing>, sentence: Option<&'static str>) {
        if work == *self.work {
            return;
        }
        let is_step = self.history.record(self.work.clone(), &work, typing);
        self.show(Rc::new(work));
        self.undo = sentence.filter(|_| is_step).map(|sentence| Undo { sentence });
    }

    fn edit(&mut self, edit: impl FnOnce(&mut Draft), sentence: Option<&'static str>) {
        let mut work = Work::clone(&self.work);
        edit(&mut work.draft);
        let typing = Typing::between(&self.work, &work).filter(|_| sentence.is_none());
        self.change(work, typing, sentence);
    }

    fn open(&mut self, work: Work, from_link: bool) {
        // From one link to the next, the way back still leads to the user's own draft.
        if !(from_link && self.from_link) {
            self.history.record(self.work.clone(), &work, None);
        }
        self.replace(Rc::new(work));
        let sentence =
            if from_link { "Opened a link. Nothing was sent." } else { "Opened in place of your draft." };
        (self.undo, self.part, self.from_link) = (Some(Undo { sentence }), 0, from_link);
    }

    fn replace(&mut self, work: Rc<Work>) {
        self.show(work);
        self.replacements = self.replacements.wrapping_add(1);
    }

    fn travel(&mut self, step: fn(&mut History, &Rc<Work>) -> Option<Rc<Work>>) {
        let Some(mut work) = step(&mut self.history, &self.work) else { return };
        if work.pinned.reference.is_some() && work.pinned.reference == self.spent_reference {
            Rc::make_mut(&mut work).pinned.reference = None;
        }
        self.replace(work);
    }

    fn set_field(&mut self, change: Change, options: &Options) {
        let typing = change.typed_field().map(|index| Typing::at(Place::Field(index)));
        match self.work.with_field(change, self.composer(options)) {
            Ok(work) => self.change(work, typing, None),
            Err(sentence) => self.refusal = Some(Refusal::Other(sentence.into())),
        }
    }

    fn fix(&mut self, fix: &Fix) {
        match self.work.with_fix(fix, self.part) {
            Some(work) => self.change(work, None, None),
            None => self.refusal = Some(Refusal::Other("That fix no longer fits the draft.".into())),
        }
    }

    fn choose_command(&mut self, pdu: Option<PduBuf>) {
        let is_blank = |bytes: &Vec<u8>| {
            let id = smpp_workbench::pdu::Pdu::new(bytes).command_id();
            command::by_id(id).is_some() && PduBuf::new(id).as_bytes() == bytes
        };
        let sentence = (!self.work.parts().iter().all(is_blank)).then_some("Your PDU was put aside.");
        self.change(self.work.with_parts(pdu.into_iter().map(PduBuf::into_bytes).collect()), None, sentence);
    }

    fn drop_other_parts(&mut self) {
        let parts = self.work.parts();
        let shown = parts.get(self.part).or(parts.last()).cloned();
        self.change(
            self.work.with_parts(shown.into_iter().collect()),
            None,
            Some("Dropped the other parts."),
        );
    }

    fn change_profile(&mut self, from: &Profile, to: &Profile) {
        let mut work = Work::clone(&self.work);
        work.pinned.profile = None;
        change_profile(&mut work.draft, from, to);
        let sentence = (work.draft != self.work.draft).then_some("The draft took this provider's defaults.");
        self.change(work, None, sentence);
    }

    fn sent(&mut self) {
        (self.reference, self.refusal) = (self.reference.wrapping_add(1), None);
        self.history.end_typing();
        // The hex box may still show the reference that was just used.
        self.replacements = self.replacements.wrapping_add(1);
        if self.work.pinned.reference.is_some() {
            self.spent_reference = Rc::make_mut(&mut self.work).pinned.reference.take();
        }
    }
}

impl Reducible for State {
    type Action = Action;

    fn reduce(self: Rc<Self>, action: Action) -> Rc<Self> {
        let mut state = Rc::unwrap_or_clone(self);
        match action {
            Action::Edit(edit) => state.edit(edit, None),
            Action::SetField(change, options) => state.set_field(change, &options),
            Action::Fix(fix) => state.fix(&fix),
            Action::ReplaceText(text) => {
                state.edit(|draft| draft.text = text, Some("Replaced with look-alikes."))
            }
            Action::UseIntended(text) => {
                state.edit(|draft| draft.text = text, Some("Replaced with the text that was meant."))
            }
            Action::SetHex(bytes, options) => {
                let work = state.work.with_hex(bytes, state.composer(&options));
                state.change(work, Some(Typing::at(Place::Hex)), Some("The form now follows the hex."));
            }
            Action::ChooseCommand(pdu) => state.choose_command(pdu),
            Action::OpenPdu { bytes, options, from_link } => {
                let unpinned = Work { pinned: Pinned::default(), ..Work::clone(&state.work) };
                state.open(unpinned.with_pdu(bytes, &options), from_link);
            }
            Action::Open { work, from_link } => state.open(work, from_link),
            Action::ChangeProfile { from, to } => state.change_profile(&from, &to),
            Action::LeaveLink if state.from_link => state.travel(History::undo),
            Action::LeaveLink => {}
            Action::DropOtherParts => state.drop_other_parts(),
            Action::Undo => state.travel(History::undo),
            Action::Redo => state.travel(History::redo),
            Action::EndTyping => state.history.end_typing(),
            Action::Keep => (state.undo, state.from_link) = (None, false),
            Action::ShowPart(part) => state.part = part,
            Action::Visit(visiting) => state.visiting = visiting,
            Action::Refuse(refusal) => state.refusal = refusal,
            Action::Sent => state.sent(),
        }
        Rc::new(state)
    }
}

#[cfg(test)]
mod random_edits;
#[cfg(test)]
mod tests;
