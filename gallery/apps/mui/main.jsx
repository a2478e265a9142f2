import '@fontsource-variable/inter';
import {
  Alert,
  AppBar,
  Button,
  CssBaseline,
  FormControlLabel,
  MenuItem,
  Paper,
  Slider,
  Stack,
  Switch,
  TextField,
  ThemeProvider,
  Toolbar,
  Typography,
  createTheme,
} from '@mui/material';
import { DatePicker, LocalizationProvider } from '@mui/x-date-pickers';
import { AdapterDayjs } from '@mui/x-date-pickers/AdapterDayjs';
import { useState } from 'react';
import { createRoot } from 'react-dom/client';

const AUDIENCES = ['Everyone', 'New customers', 'Returning customers', 'Newsletter readers'];
const theme = createTheme({
  palette: { primary: { main: '#4f46e5' }, background: { default: '#f3f4f8' } },
  shape: { borderRadius: 8 },
  typography: { fontFamily: 'Inter Variable', fontSize: 15 },
});

const describeCampaign = ({ name, audience, start, budget, report }) =>
  `${name} starts on ${start?.format('MMM D, YYYY')} for ${audience.toLowerCase()}, at $${budget} a day${report ? ', with a weekly report' : ''}.`;

function CampaignForm() {
  const [form, setForm] = useState({ name: '', audience: 'Everyone', start: null, budget: 50, report: false });
  const [saving, setSaving] = useState(false);
  const [saved, setSaved] = useState();
  const change = (values) => setForm((before) => ({ ...before, ...values }));
  const submit = (event) => {
    event.preventDefault();
    setSaving(true);
    setTimeout(() => {
      setSaving(false);
      setSaved(form);
    }, 900);
  };
  return (
    <Paper component="form" onSubmit={submit} sx={{ width: 760, mx: 'auto', mt: 4, p: 4 }}>
      <Stack spacing={3}>
        <Typography variant="h5" sx={{ fontWeight: 600 }}>
          New campaign
        </Typography>
        <TextField label="Name" value={form.name} onChange={(event) => change({ name: event.target.value })} />
        <Stack direction="row" spacing={3}>
          <TextField
            select
            fullWidth
            label="Audience"
            value={form.audience}
            onChange={(event) => change({ audience: event.target.value })}
          >
            {AUDIENCES.map((audience) => (
              <MenuItem key={audience} value={audience}>
                {audience}
              </MenuItem>
            ))}
          </TextField>
          <DatePicker
            label="Start date"
            value={form.start}
            onChange={(start) => change({ start })}
            sx={{ width: '100%' }}
          />
        </Stack>
        <div>
          <Typography>Daily budget: ${form.budget}</Typography>
          <Slider
            aria-label="Daily budget"
            min={0}
            max={500}
            step={10}
            valueLabelDisplay="auto"
            value={form.budget}
            onChange={(_, budget) => change({ budget })}
          />
        </div>
        <Stack direction="row" sx={{ justifyContent: 'space-between' }}>
          <FormControlLabel
            label="Send me a weekly report"
            control={<Switch checked={form.report} onChange={(_, report) => change({ report })} />}
          />
          <Button type="submit" variant="contained" size="large" loading={saving}>
            Schedule
          </Button>
        </Stack>
        {saved && <Alert>{describeCampaign(saved)}</Alert>}
      </Stack>
    </Paper>
  );
}

createRoot(document.getElementById('app')).render(
  <ThemeProvider theme={theme}>
    <CssBaseline />
    <AppBar position="static" elevation={0}>
      <Toolbar>
        <Typography variant="h6">Campaigns</Typography>
      </Toolbar>
    </AppBar>
    <LocalizationProvider dateAdapter={AdapterDayjs}>
      <CampaignForm />
    </LocalizationProvider>
  </ThemeProvider>,
);
