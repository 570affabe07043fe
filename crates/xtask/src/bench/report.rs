//! The figures as a Markdown table, as a plot, and held against their goals.

use std::path::Path;

use anyhow::ensure;
use plotters::prelude::*;

use super::process::Cost;

const MET: RGBColor = RGBColor(0x2b, 0x7b, 0xba);
const MISSED: RGBColor = RGBColor(0xe0, 0x82, 0x14);

pub(super) struct Row {
    work: &'static str,
    against: &'static str,
    /// Ours, and theirs.
    figures: [f64; 2],
    unit: fn(f64) -> String,
    goal: Option<f64>,
}

impl Row {
    pub(super) fn time(work: &'static str, against: &'static str, costs: [Cost; 2]) -> Self {
        Self {
            work,
            against,
            figures: costs.map(|it| it.seconds),
            unit: |seconds| match seconds {
                ..1.0 => format!("{:.0} ms", seconds * 1000.0),
                _ => format!("{seconds:.2} s"),
            },
            goal: None,
        }
    }

    pub(super) fn memory(work: &'static str, against: &'static str, costs: [Cost; 2]) -> Self {
        Self {
            figures: costs.map(|it| it.mebibytes),
            unit: |mebibytes| format!("{mebibytes:.0} MiB"),
            ..Self::time(work, against, costs)
        }
    }

    pub(super) fn at_most(self, goal: f64) -> Self {
        Self {
            goal: Some(goal),
            ..self
        }
    }

    fn ratio(&self) -> f64 {
        self.figures[0] / self.figures[1]
    }

    fn meets(&self, goal: f64) -> bool {
        self.ratio() <= goal
    }
}

/// Fails with a line for each row that misses its goal.
pub(super) fn check_goals(rows: &[Row]) -> anyhow::Result<()> {
    let missed = rows.iter().filter_map(|row| {
        let goal = row.goal.filter(|&goal| !row.meets(goal))?;
        let (Row { work, against, .. }, ratio) = (row, row.ratio());
        Some(format!(
            "\n  {work}, against {against}: {ratio:.3}x, over {goal}x"
        ))
    });
    let missed: String = missed.collect();
    ensure!(missed.is_empty(), "these rows miss their goals:{missed}");
    Ok(())
}

pub(super) fn table(rows: &[Row]) -> String {
    let head = "| Work | linter | Against | Theirs | Ratio | Goal |\n|---|---|---|---|---|---|\n";
    rows.iter().fold(head.to_owned(), |table, row| {
        let Row { work, against, .. } = row;
        let ([ours, theirs], ratio) = (row.figures.map(row.unit), row.ratio());
        let goal = row.goal.map_or(String::new(), |goal| {
            format!(
                "{goal}x, {}",
                if row.meets(goal) { "met" } else { "missed" }
            )
        });
        format!("{table}| {work} | {ours} | {against} | {theirs} | {ratio:.2}x | {goal} |\n")
    })
}

/// A bar for each row that has a goal, and a mark at the goal.
pub(super) fn plot(rows: &[Row], path: &Path) -> anyhow::Result<()> {
    let bars = rows.iter().rev().filter_map(|row| Some((row, row.goal?)));
    let bars: Vec<_> = bars.collect();
    let longest = bars.iter().map(|(row, goal)| row.ratio().max(*goal));
    let longest = longest.fold(1.0, f64::max);
    let count = u32::try_from(bars.len())?;
    let area = SVGBackend::new(path, (860, 70 + 32 * count)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .margin(12)
        .x_label_area_size(44)
        .y_label_area_size(320)
        .build_cartesian_2d(
            0.0..longest * 1.05,
            (0..bars.len().saturating_sub(1)).into_segmented(),
        )?;
    let label = |at: &SegmentValue<usize>| match at {
        SegmentValue::CenterOf(index) => bars.get(*index).map_or(String::new(), |(row, _)| {
            format!("{}, against {}", row.work, row.against).replace('`', "")
        }),
        _ => String::new(),
    };
    (chart.configure_mesh())
        .disable_mesh()
        .y_labels(bars.len())
        .y_label_formatter(&label)
        .label_style(("sans-serif", 15))
        .x_desc("Ratio; less is better. The black mark is the goal")
        .draw()?;
    for (index, (row, goal)) in bars.iter().enumerate() {
        let (low, high) = (SegmentValue::Exact(index), SegmentValue::Exact(index + 1));
        let colour = if row.meets(*goal) { MET } else { MISSED };
        let corners = [(0.0, low.clone()), (row.ratio(), high.clone())];
        let mut bar = Rectangle::new(corners, colour.filled());
        bar.set_margin(6, 6, 0, 0);
        let mark = PathElement::new([(*goal, low), (*goal, high)], BLACK.stroke_width(2));
        chart.draw_series([bar])?;
        chart.draw_series([mark])?;
    }
    Ok(area.present()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_says_whether_its_goal_is_met() {
        let costs = [(0.25, 300.0), (2.0, 200.0)];
        let costs = costs.map(|(seconds, mebibytes)| Cost { seconds, mebibytes });
        let rows = [
            Row::time("Run", "ty", costs).at_most(0.2),
            Row::memory("Memory", "ty", costs).at_most(1.0),
        ];
        assert_eq!(
            Vec::from_iter(table(&rows).lines().skip(2)),
            [
                "| Run | 250 ms | ty | 2.00 s | 0.12x | 0.2x, met |",
                "| Memory | 300 MiB | ty | 200 MiB | 1.50x | 1x, missed |",
            ]
        );
    }

    #[test]
    fn only_missed_goals_fail_and_each_is_named() {
        let costs = [(3.0, 300.0), (2.0, 100.0)];
        let costs = costs.map(|(seconds, mebibytes)| Cost { seconds, mebibytes });
        let rows = [
            Row::time("At its goal", "ty", costs).at_most(1.5),
            Row::time("No goal", "ty", costs),
            Row::time("Run", "Ruff + ty", costs).at_most(1.3),
            Row::memory("Memory", "ty", costs).at_most(2.0),
        ];
        assert!(check_goals(&rows[..2]).is_ok());
        assert_eq!(
            Vec::from_iter(check_goals(&rows).unwrap_err().to_string().lines()),
            [
                "these rows miss their goals:",
                "  Run, against Ruff + ty: 1.500x, over 1.3x",
                "  Memory, against ty: 3.000x, over 2x",
            ]
        );
    }
}
