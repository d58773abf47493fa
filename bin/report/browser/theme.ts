import { byId } from './dom';

/** The page follows the system's theme until the button chooses the other one. */
export function enableThemeButton(): void {
  const button = byId('theme');
  const { style } = document.documentElement;
  const systemIsDark = window.matchMedia('(prefers-color-scheme: dark)');
  const isDark = (): boolean => (style.colorScheme ? style.colorScheme === 'dark' : systemIsDark.matches);
  const relabel = (): void => button.replaceChildren(isDark() ? 'Light theme' : 'Dark theme');

  button.addEventListener('click', () => {
    style.colorScheme = isDark() ? 'light' : 'dark';
    relabel();
  });
  systemIsDark.addEventListener('change', relabel);
  relabel();
}
