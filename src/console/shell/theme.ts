const STORED = "onefold.theme";

/** `system`, `light` or `dark`. */
export const storedTheme = (): string => localStorage.getItem(STORED) ?? "system";

export function applyTheme(theme: string): void {
  document.documentElement.dataset.theme = theme;
  localStorage.setItem(STORED, theme);
}
