//! How fast one provider may be sent to.

/// The first window, if neither the profile nor the configuration gives one.
const SAFE_WINDOW: usize = 10;
const FIRST_PAUSE_MS: u64 = 500;
const LONGEST_PAUSE_MS: u64 = 8000;
/// `ESME_RMSGQFUL` for this many phones in a row means that the provider's queue is full, not a phone's.
const FULL_PHONES: usize = 3;

/// The share of `response_time` that a message may spend waiting behind others at the provider. The window may
/// double before a response shows it to be too wide, so this leaves a margin.
const QUEUEING_SHARE: u64 = 4;

/// A window that halves, with a pause, when the provider pushes back, and widens again while it does not. It is
/// never wider than the provider answers in good time.
pub struct Pace {
    window: usize,
    largest: usize,
    /// Responses since the window last grew; `None` until the provider first pushes back.
    responses_since_growth: Option<usize>,
    next_pause_ms: u64,
    paused_until: u64,
    /// The latest phones whose queue was full, since the provider last took anything.
    full_phones: Vec<String>,
    allowed_queueing: u64,
    latency: Option<u64>,
    /// How long a response takes with nothing ahead of it.
    unloaded_latency: Option<u64>,
    /// The widest window that the latest response allows.
    timely_window: usize,
}

impl Pace {
    pub fn new(stated: Option<usize>, largest: usize, response_time: u64) -> Self {
        let window = stated.unwrap_or(SAFE_WINDOW);
        Self {
            window,
            largest,
            responses_since_growth: None,
            next_pause_ms: FIRST_PAUSE_MS,
            paused_until: 0,
            full_phones: Vec::new(),
            allowed_queueing: response_time / QUEUEING_SHARE,
            latency: None,
            unloaded_latency: None,
            timely_window: largest,
        }
    }

    pub fn window(&self, now: u64) -> usize {
        if now < self.paused_until { 0 } else { self.window }
    }

    /// The window, be it paused or not.
    pub fn width(&self) -> usize {
        self.window
    }

    pub fn latency(&self) -> Option<u64> {
        self.latency
    }

    pub fn unloaded_latency(&self) -> u64 {
        self.unloaded_latency.unwrap_or(0)
    }

    pub fn is_held_by_latency(&self) -> bool {
        self.timely_window <= self.window && self.window < self.largest
    }

    /// Notes how long a message took to be accepted, which made `place` in flight when it was sent.
    pub fn measured(&mut self, latency: u64, place: usize) {
        // A provider that is merely far away loses nothing by a wide window, so only the wait beyond its own counts.
        let unloaded =
            self.unloaded_latency.filter(|_| place > 1).map_or(latency, |least| least.min(latency));
        (self.latency, self.unloaded_latency) = (Some(latency), Some(unloaded));
        let target = unloaded + self.allowed_queueing;
        let (room, latency_ms) = (place as u64 * target, latency.max(1));
        let timely = if latency > target { room / latency_ms } else { room.div_ceil(latency_ms) };
        self.timely_window = timely.clamp(1, self.largest as u64) as usize;
        if latency > target {
            self.window = self.window.min(self.timely_window);
        }
    }

    /// A provider that has been set aside gets its window back step by step.
    pub fn start_over(&mut self) {
        (self.window, self.responses_since_growth) = (1, None);
    }

    /// Notes an `ESME_RMSGQFUL`, and says whether it seems to hold for all phones.
    pub fn is_full_for_all(&mut self, phone: &str) -> bool {
        if self.full_phones.len() < FULL_PHONES && !self.full_phones.iter().any(|it| it == phone) {
            self.full_phones.push(phone.to_owned());
        }
        self.full_phones.len() == FULL_PHONES
    }

    pub fn answered(&mut self, now: u64) {
        self.full_phones.clear();
        if now < self.paused_until {
            return;
        }
        self.next_pause_ms = FIRST_PAUSE_MS;
        self.responses_since_growth = self
            .responses_since_growth
            .map(|responses_since_growth| (responses_since_growth + 1) % self.window);
        if self.responses_since_growth.is_none_or(|responses_since_growth| responses_since_growth == 0) {
            self.window += usize::from(self.window < self.timely_window);
        }
    }

    /// Halves the window and starts a pause, whose length it gives. Does nothing during a pause.
    pub fn pushed_back(&mut self, now: u64) -> Option<u64> {
        if now < self.paused_until {
            return None;
        }
        let pause = self.next_pause_ms;
        self.paused_until = now + pause;
        self.next_pause_ms = (pause * 2).min(LONGEST_PAUSE_MS);
        self.window = self.window.div_ceil(2);
        self.responses_since_growth = Some(0);
        Some(pause)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stated_window_is_never_passed() {
        let mut pace = Pace::new(Some(3), 3, 30_000);
        (0..50).for_each(|_| pace.answered(0));
        assert_eq!(pace.window(0), 3);
    }

    #[test]
    fn an_unstated_window_starts_small_and_grows_to_its_limit() {
        let mut pace = Pace::new(None, 100, 30_000);
        assert_eq!(pace.window(0), 10);
        (0..500).for_each(|_| pace.answered(0));
        assert_eq!(pace.window(0), 100);
    }

    #[test]
    fn a_full_queue_is_the_providers_once_three_phones_in_a_row_meet_it() {
        let mut pace = Pace::new(None, 100, 30_000);
        assert_eq!(["1", "1", "2", "3"].map(|it| pace.is_full_for_all(it)), [false, false, false, true]);
        pace.answered(0);
        assert!(!pace.is_full_for_all("4"));
    }

    #[test]
    fn pauses_double_until_the_provider_takes_a_message() {
        let mut pace = Pace::new(Some(8), 8, 30_000);
        assert_eq!([0, 1, 500].map(|now| pace.pushed_back(now)), [Some(500), None, Some(1000)]);
        assert_eq!([pace.window(1499), pace.window(1500)], [0, 2]);
        (0..2).for_each(|_| pace.answered(1500));
        assert_eq!(pace.window(1500), 3);
        assert_eq!(pace.pushed_back(1500), Some(500));
    }

    /// The window after 2000 responses, each of which took `latency(window)`.
    fn settled(pace: &mut Pace, latency: impl Fn(u64) -> u64) -> usize {
        for _ in 0..2000 {
            pace.measured(latency(pace.width() as u64), pace.width());
            pace.answered(0);
        }
        pace.width()
    }

    #[test]
    fn the_window_follows_the_wait_behind_other_messages_and_not_the_distance() {
        let mut pace = Pace::new(None, 100, 30_000);
        pace.measured(500, 1);
        assert_eq!(settled(&mut pace, |window| window * 500), 16);
        assert!(pace.is_held_by_latency());
        assert_eq!(settled(&mut pace, |_| 1), 100);
        assert_eq!(settled(&mut pace, |_| 20_000), 100);
    }
}
