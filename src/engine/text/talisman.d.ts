declare module "talisman/stemmers/porter.js" {
  export default function porter(word: string): string;
}
