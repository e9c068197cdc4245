import {
  ArcElement,
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  DoughnutController,
  Filler,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
  type ChartConfiguration,
} from 'chart.js';
import { useEffect, useRef } from 'preact/hooks';
import { useEnvironment } from '../../ui/environment.js';
import { useAnalytics } from '../context.js';

Chart.register(ArcElement, BarController, BarElement, CategoryScale, DoughnutController, Filler);
Chart.register(LinearScale, LineController, LineElement, PointElement, Tooltip);
Object.assign(Chart.defaults, { animation: false, maintainAspectRatio: false });

interface Props {
  label: string;
  class: string;
  /** `color` gives the value of one of the theme's variables. */
  configure: (color: (variable: string) => string) => ChartConfiguration | ChartConfiguration<'doughnut'>;
  inputs: unknown[];
}

export function Canvas({ label, class: className, configure, inputs }: Props) {
  const [{ locale }, { look, config }] = [useEnvironment(), useAnalytics()];
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    if (!canvas.current) return undefined;
    const style = getComputedStyle(canvas.current);
    Chart.defaults.font.family = style.fontFamily;
    const configuration = configure((variable) => style.getPropertyValue(`--${variable}`));
    const chart = new Chart(canvas.current, configuration);
    return () => chart.destroy();
  }, [look, locale, config.dateFormat, JSON.stringify(inputs)]);
  return (
    <div class={className}>
      <canvas ref={canvas} role="img" aria-label={label} />
    </div>
  );
}
