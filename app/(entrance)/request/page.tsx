import type { ReactNode } from 'react';
import { RequestForm } from '@/components/entrance/request-form';
import { Heading } from '@/components/ui/page';

export const metadata = { title: 'Hand in a secret' };

export default function RequestPage(): ReactNode {
  return (
    <>
      <Heading title="Hand in a secret" />
      <RequestForm />
    </>
  );
}
